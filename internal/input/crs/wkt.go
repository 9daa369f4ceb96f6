package crs

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// A node is KEYWORD[values and nodes] in well-known text. Its methods accept nil.
type node struct {
	keyword  string
	values   []string
	children []*node
}

var wktToken = regexp.MustCompile(`"(?:[^"]|"")*"|[A-Za-z_0-9]+\s*\[|\]|[^\s,"\[\]]+`)

// parseNodes returns the first node of a text.
func parseNodes(definition string) (*node, error) {
	var open []*node
	for _, token := range wktToken.FindAllString(definition, 10_000) {
		switch last := len(open) - 1; {
		case token[0] != '"' && strings.HasSuffix(token, "["):
			open = append(open, &node{keyword: strings.ToUpper(strings.TrimRight(token, "[ \t\n"))})
		case last < 0:
		case token != "]":
			open[last].values = append(open[last].values, strings.Trim(token, `"`))
		case last == 0:
			return open[0], nil
		default:
			open[last-1].children = append(open[last-1].children, open[last])
			open = open[:last]
		}
	}
	return nil, errors.New("the well-known text of the coordinate system is cut short")
}

func (n *node) child(keywords ...string) *node {
	if n == nil {
		return nil
	}
	if i := slices.IndexFunc(n.children, func(c *node) bool { return slices.Contains(keywords, c.keyword) }); i >= 0 {
		return n.children[i]
	}
	return nil
}

func (n *node) value(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

func (n *node) number(i int) float64 {
	value, err := text.Number(n.value(i))
	if err != nil {
		return math.NaN()
	}
	return value
}

// parseWKT reads version 1, as the OGC and as Esri write it. Of version 2 it
// takes the EPSG code.
func parseWKT(definition string) (*System, error) {
	root, err := parseNodes(definition)
	if err != nil {
		return nil, err
	}
	root = cmp.Or(root.child("PROJCS", "PROJCRS"), root) // of a compound system
	if strings.HasPrefix(root.keyword, "COMP") {
		root = cmp.Or(root.child("GEOGCS", "GEOGCRS"), root)
	}
	name := strings.ReplaceAll(root.value(0), "_", " ")
	s := root.system(name)
	if id := root.child("AUTHORITY", "ID"); strings.EqualFold(id.value(0), "EPSG") {
		code, _ := strconv.Atoi(id.value(1))
		if listed := EPSG(code); listed.Lacks == "" {
			return listed, nil
		} else if s.Lacks != "" {
			s.Code = code
		}
	}
	return s, nil
}

func (n *node) system(name string) *System {
	base, p, noProjection := n, Projection{Method: LonLat}, ""
	switch n.keyword {
	case "PROJCS":
		base = n.child("GEOGCS")
		p, noProjection = n.projection()
	case "GEOGCS":
	default:
		return &System{Name: name, Lacks: "a definition of the kind " + n.keyword}
	}
	d, noDatum := base.datum()
	if lacks := cmp.Or(noProjection, noDatum); lacks != "" {
		return &System{Name: name, Projection: Projection{Method: p.Method}, Lacks: lacks}
	}
	if p.Method == WebMercator {
		return EPSG(3857)
	}
	return identified(Custom(name, d, p))
}

func (n *node) datum() (d Datum, lacks string) {
	given := n.child("DATUM")
	if n.child("PRIMEM").number(1) != 0 || !(math.Abs(n.child("UNIT").number(1)/radians-1) < 1e-6) {
		return d, "angles that are not degrees from Greenwich"
	}
	if d, ok := namedDatum(given.value(0)); ok {
		return d, ""
	}
	shape, shift := given.child("SPHEROID"), given.child("TOWGS84")
	if shift == nil {
		return d, "the datum " + text.Quote(given.value(0))
	}
	return shiftedDatum(shape.number(1), shape.number(2), shift.values)
}

var wktMethods = map[string]Method{
	"transversemercator": TransverseMercator, "gausskruger": TransverseMercator,
	"lambertconformalconic": LambertConic, "lambertconformalconic1sp": LambertConic, "lambertconformalconic2sp": LambertConic,
	"albers": Albers, "albersconicequalarea": Albers, "lambertazimuthalequalarea": LambertAzimuthal,
	"mercatorauxiliarysphere": WebMercator,
}

func (n *node) projection() (p Projection, lacks string) {
	method := n.child("PROJECTION").value(0)
	p = Projection{Method: wktMethods[plain(method)], Scale: 1, Lat1: math.Inf(1), Lat2: math.Inf(1), Metres: n.child("UNIT").number(1)}
	if p.Method == "" {
		return p, "the projection " + text.Quote(method)
	}
	fields := map[string]*float64{
		"centralmeridian": &p.Lon0, "longitudeofcenter": &p.Lon0, "latitudeoforigin": &p.Lat0, "latitudeofcenter": &p.Lat0,
		"standardparallel1": &p.Lat1, "standardparallel2": &p.Lat2, "scalefactor": &p.Scale, "falseeasting": &p.East, "falsenorthing": &p.North,
	}
	for _, c := range n.children {
		switch field := fields[plain(c.value(0))]; {
		case c.keyword == "AXIS" && slices.Contains([]string{"west", "south"}, plain(c.value(1))):
			return p, "an axis that points " + plain(c.value(1))
		case c.keyword != "PARAMETER":
		case field != nil:
			*field = c.number(1)
		case c.number(1) != 0:
			return p, "the parameter " + text.Quote(c.value(0))
		}
	}
	if math.IsInf(p.Lat1, 0) {
		p.Lat1 = p.Lat0
	}
	if math.IsInf(p.Lat2, 0) {
		p.Lat2 = p.Lat1
	}
	p.East, p.North = p.East*p.Metres, p.North*p.Metres
	return p, ""
}
