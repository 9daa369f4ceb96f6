package strictyaml

import (
	"encoding/json"
	"reflect"
	"strings"
)

// A Value keeps any YAML value as it was written.
type Value struct{ node *node }

// JSON returns the value as JSON, which [Document.Set] reads back.
func (v Value) JSON() json.RawMessage {
	if v.node == nil {
		return json.RawMessage("null")
	}
	return json.RawMessage(v.node.json())
}

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) { return v.JSON(), nil }

// An Entry is one key of a Map, with its value.
type Entry[T any] struct {
	Key   string
	Value T
}

// A Map holds keys that the user names, in the file's order.
type Map[T any] []Entry[T]

func (Map[T]) isMap() {}

// MarshalJSON writes an object with the keys in order.
func (m Map[T]) MarshalJSON() ([]byte, error) {
	members := make([]string, len(m))
	for i, entry := range m {
		value, err := json.Marshal(entry.Value)
		if err != nil {
			return nil, err
		}
		members[i] = quote(entry.Key) + ":" + string(value)
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// OneOrMore is a list whose brackets may be left out around a single item.
type OneOrMore[T any] []T

func (OneOrMore[T]) isOneOrMore() {}

// Union is embedded in a struct to make its fields alternatives: the
// first whose type suits the value receives it.
type Union struct{}

func (Union) isUnion() {}

// A Short is a struct for which a lone word may stand, as the value of one key.
type Short interface{ ShortKey() string }

// shortKey returns that key of a type, or "".
func shortKey(t reflect.Type) string {
	if short, ok := reflect.TypeAssert[Short](reflect.Zero(t)); ok && t.Kind() == reflect.Struct {
		return short.ShortKey()
	}
	return ""
}

// A Word is a string type that lists its own values, in place of a oneof tag.
type Word interface{ Words() []string }

// wordsOf returns the words that a string may be; none means any text.
func wordsOf(t reflect.Type, rules reflect.StructTag) []string {
	if word, ok := reflect.TypeAssert[Word](reflect.Zero(t)); ok {
		return word.Words()
	}
	return strings.Fields(rules.Get("oneof"))
}

var (
	valueType     = reflect.TypeFor[Value]()
	mapType       = reflect.TypeFor[interface{ isMap() }]()
	oneOrMoreType = reflect.TypeFor[interface{ isOneOrMore() }]()
	unionType     = reflect.TypeFor[interface{ isUnion() }]()
)

// A field is a struct field that a key sets.
type field struct {
	reflect.StructField
	key string
}

func (f field) required() bool { return f.Tag.Get("required") != "" }

// fieldsOf returns the fields of a struct, or the alternatives of a Union.
func fieldsOf(t reflect.Type) []field {
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		if key, _, _ := strings.Cut(f.Tag.Get("json"), ","); f.IsExported() && !f.Anonymous && key != "-" {
			fields = append(fields, field{f, key})
		}
	}
	return fields
}
