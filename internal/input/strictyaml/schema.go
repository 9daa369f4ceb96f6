package strictyaml

import (
	"reflect"

	"github.com/google/jsonschema-go/jsonschema"
)

// Schema returns the JSON Schema of the documents that decode into a T.
func Schema[T any]() *jsonschema.Schema {
	schema := schemaOf(reflect.TypeFor[T](), "")
	schema.Schema = "http://json-schema.org/draft-07/schema#" // the draft that editors know best
	return schema
}

func schemaOf(t reflect.Type, rules reflect.StructTag) *jsonschema.Schema {
	switch {
	case t == valueType:
		return &jsonschema.Schema{}
	case t.Kind() == reflect.Pointer:
		return schemaOf(t.Elem(), rules)
	case t.Implements(unionType):
		schema := &jsonschema.Schema{}
		for _, f := range fieldsOf(t) {
			schema.AnyOf = append(schema.AnyOf, schemaOf(f.Type, f.Tag))
		}
		return schema
	case t.Implements(mapType):
		value, _ := t.Elem().FieldByName("Value")
		return &jsonschema.Schema{Type: "object", AdditionalProperties: schemaOf(value.Type, "")}
	case shortKey(t) != "":
		return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{objectSchema(t), {Type: "string"}}}
	case t.Kind() == reflect.Struct:
		return objectSchema(t)
	case t.Kind() == reflect.Slice:
		array := &jsonschema.Schema{Type: "array", Items: schemaOf(t.Elem(), rules)}
		if t.Implements(oneOrMoreType) {
			return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{array, schemaOf(t.Elem(), rules)}}
		}
		return array
	}
	return scalarSchema(t, rules)
}

func objectSchema(t reflect.Type) *jsonschema.Schema {
	schema := &jsonschema.Schema{
		Type:                 "object",
		Properties:           map[string]*jsonschema.Schema{},
		AdditionalProperties: &jsonschema.Schema{Not: &jsonschema.Schema{}},
	}
	for _, f := range fieldsOf(t) {
		property := schemaOf(f.Type, f.Tag)
		property.Description = f.Tag.Get("doc")
		schema.Properties[f.key] = property
		schema.PropertyOrder = append(schema.PropertyOrder, f.key)
		if f.required() {
			schema.Required = append(schema.Required, f.key)
		}
	}
	return schema
}

func scalarSchema(t reflect.Type, rules reflect.StructTag) *jsonschema.Schema {
	schema := &jsonschema.Schema{
		Minimum:          bound(rules, "min"),
		ExclusiveMinimum: bound(rules, "above"),
		Maximum:          bound(rules, "max"),
	}
	for _, word := range wordsOf(t, rules) {
		schema.Enum = append(schema.Enum, word)
	}
	switch {
	case t.Kind() == reflect.Bool:
		schema.Type = "boolean"
	case t.Kind() == reflect.Float64:
		schema.Type = "number"
	case isNumber(t):
		schema.Type = "integer"
	case schema.Enum == nil:
		schema.Types = []string{"string", "number"} // a name may be all digits
	}
	return schema
}
