// Package table reads tables as people save them, and writes them so that a
// spreadsheet runs nothing in them.
//
// Read takes delimited text, .xlsx and Geo-EAS. It finds the delimiter and the
// header, and passes over titles, comments and empty rows. A column is asked for
// by meaning, and found under any of its usual names. Only the columns that are
// asked for are checked, and a [Ledger] tells which those were.
//
// What can be read in two ways is an error that names the file, the line and the
// remedy. So are NaN, infinity and no-data codes where a number is needed.
// Reading a Table changes what it records, so one goroutine reads it at a time.
package table
