// Package table reads tables as people save them, and writes them so that a
// spreadsheet runs nothing in them.
//
// Read takes delimited text, .xlsx and Geo-EAS. It finds the delimiter and the
// header, and passes over titles, comments and empty rows. A column is asked for
// by meaning, and found under any of its usual names. Only the columns that are
// asked for are checked.
//
// What can be read in two ways is an error that names the file, the line and the
// remedy. NaN and infinity are errors too. A Table is safe for concurrent use.
package table
