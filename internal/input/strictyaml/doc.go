// Package strictyaml reads settings that people write by hand, and refuses what
// it does not understand with the file, the line and the key.
//
// A [Document] is decoded into a struct whose fields carry these tags:
//
//	json:"name"       the key
//	required:"true"   the key must be given
//	oneof:"a b c"     the words allowed, in any letter case
//	min:"0" max:"9"   bounds on a number, ends included
//	above:"0"         a lower bound, its end excluded
//	doc:"…"           the description in the JSON Schema
//
// A [Word] needs no oneof. On a list, oneof and the bounds hold for each item. The fields of an embedded
// struct count as the outer struct's own. Numbers are decimal and finite. A key
// whose value is empty or null counts as not given.
//
// A key path joins keys with dots and gives list items by index from 0:
// sources[0].cost, or sources.0.cost.
package strictyaml
