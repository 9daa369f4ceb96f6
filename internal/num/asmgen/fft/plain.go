package main

import (
	"fmt"
	"strconv"
	"strings"
)

// writePlain writes a kernel in Go, which takes the lanes one by one.
func writePlain(w *strings.Builder, k kernel) {
	fmt.Fprintf(w, "\nfunc %s%s {\n", k.name("Plain"), signature)
	switch {
	case k.leaf:
		fmt.Fprintf(w, "for b := range len(line) / %d {\n", k.legs*width)
		fmt.Fprintf(w, "l := (*[%d]float64)(line[b*%[1]d:])\n", k.legs*width)
	case k.outer:
		w.WriteString("for b := range count {\n")
	default:
		fmt.Fprintf(w, "for ; len(line) > 0; line = line[count*%d:] {\nfor b := range count {\n", k.legs*width)
	}
	if k.factors > 0 {
		fmt.Fprintf(w, "f := (*[%d]float64)(factors[b*%[1]d:])\n", k.factors)
	}
	writeLegs(w, k)
	fmt.Fprintf(w, "for i := range %d {\n", lanes)
	writeStatements(w, k)
	if !k.leaf && !k.outer {
		w.WriteString("}\n")
	}
	w.WriteString("}\n}\n}\n")
}

// writeLegs views each leg as an array, so that the lanes need no bounds checks.
func writeLegs(w *strings.Builder, k kernel) {
	if k.leaf {
		return
	}
	for leg := range k.legs {
		fmt.Fprintf(w, "l%d := (*[%d]float64)(line[b*%[2]d+%[1]d*leg:])\n", leg, width)
	}
	if k.outer {
		for leg := range k.radix {
			fmt.Fprintf(w, "c%d := (*[%d]float64)(cells[(b+%[1]d*count)*stride:])\n", leg, lanes*k.legs/k.radix)
		}
	}
}

var goOperations = map[opcode]string{
	add: "%s + %s", subtract: "%s - %s", multiply: "%s * %s",
	mulAdd: "%s*%s + %s", mulSub: "%s*%s - %s", negMulAdd: "%[3]s - %[1]s*%[2]s",
}

// writeStatements gives a line to each store and to each value used twice. The
// compiler orders the rest. Loads have lines too, since stores may follow.
func writeStatements(w *strings.Builder, k kernel) {
	uses := map[*node]int{}
	for _, n := range k.nodes {
		for _, arg := range n.args {
			uses[arg]++
		}
	}
	names := map[*node]string{}
	for i, n := range k.nodes {
		var args []any
		for _, arg := range n.args {
			args = append(args, names[arg])
		}
		switch {
		case n.op == constant:
			names[n] = "(" + strconv.FormatFloat(n.value, 'g', -1, 64) + ")"
		case n.op == store:
			fmt.Fprintf(w, "%s = %s\n", goPlace(k, n.at), args[0])
		case n.op == load && n.at.area == inFactors:
			names[n] = goPlace(k, n.at)
		case n.op == load:
			names[n] = fmt.Sprint("v", i)
			fmt.Fprintf(w, "v%d := %s\n", i, goPlace(k, n.at))
		case uses[n] == 1:
			names[n] = "(" + fmt.Sprintf(goOperations[n.op], args...) + ")"
		default:
			names[n] = fmt.Sprint("v", i)
			fmt.Fprintf(w, "v%d := %s\n", i, fmt.Sprintf(goOperations[n.op], args...))
		}
	}
}

func goPlace(k kernel, at place) string {
	switch {
	case at.broadcast:
		return fmt.Sprintf("f[%d]", at.offset)
	case at.area == inFactors:
		return fmt.Sprintf("f[%d+i]", at.offset)
	case at.area == inCells:
		return fmt.Sprintf("c%d[%d+i]", at.leg, at.offset)
	case k.leaf:
		return fmt.Sprintf("l[%d+i]", at.leg*width+at.offset)
	}
	return fmt.Sprintf("l%d[%d+i]", at.leg, at.offset)
}
