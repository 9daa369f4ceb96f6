// Package results turns what the engine and the optimizer found into what people
// and scripts read: JSON, a table for the terminal, and a folder of files with
// pictures and a report.
//
// There is one type for each command. Its constructor takes the values of packages
// design and posterior, and a [Setting], which says what they are about. Every such
// type is a [Result]:
//
//   - [WriteJSON] writes it, and [Read] reads it back. The exported fields are the JSON.
//   - [WriteTable] writes it for a terminal, with the answer first.
//   - [Save] writes its folder.
//
// A number that is not finite, such as a criterion of a layout that cannot identify
// the drift, is null in JSON and +Inf once read. A result holds no time and no thread
// count, so equal inputs give equal bytes. Fields over the domain are in files of their
// own and not in the JSON, so a result that was read back saves without maps.
//
// Names come from users and stay text: they are escaped in HTML, are no formula in a
// CSV file, bring no control character to a terminal, and lead no path out of the folder.
package results
