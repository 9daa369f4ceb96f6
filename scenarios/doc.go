// Package scenarios turns a scenario file, and the files that it names, into
// checked problems for package design.
//
// [Load] reads and checks everything, and builds nothing heavy. The prior and the
// Jacobians are built when a problem is first asked for, and all the problems of
// one [Scenario] share one prior.
//
// These rules hold throughout:
//
//   - A mistake in the input is an [Error] that names the file, the line and the
//     key. [Scenario.Locate] completes those that other packages report.
//   - Paths are relative to the file that names them.
//   - A layout that uses candidates includes the fixed ones. One of site sets or
//     of a survey stands alone.
//   - Unless the scenario has layouts of those names, "all" is the layout of every
//     candidate and "fixed" that of the fixed ones.
//   - Where layouts join, sites of one kind at one position are one site. Site
//     sets pair every source with every receiver; a survey brings its own pairs.
//   - What a method returns may be shared, and must not be changed.
package scenarios
