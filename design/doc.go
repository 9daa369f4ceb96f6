// Package design chooses which measurements to make.
//
// Every problem has one form: a [Pool] of measurements, each of which exists
// once certain items are bought. A ray needs its source and its receiver, a
// sample its site, a row of a Jacobian its experiment. The package knows items,
// costs and criteria, and no physics.
//
//   - [Planner.Search] finds the best design under [Constraints].
//   - [Planner.Meet] finds the cheapest for an accuracy, or one for several settings.
//   - [Rank] and [RankLayouts] order what could be added to a base, or lost from it.
//   - [Compare] and [Problem.Score] score layouts that the caller has chosen.
//
// These rules hold throughout:
//
//   - An item is named by its index in [Pool.Items].
//   - Fixed items are always used. They are free, uncounted, and exempt from
//     exclusion and from spacing among themselves; new sites keep their distance
//     from them. A borehole that holds a fixed item is drilled already.
//   - Smaller criteria are better. They are +Inf for a layout that cannot
//     identify the drift.
//   - One seed gives one result, at any number of threads. Ties go to the lower
//     index.
//   - No function changes its arguments, which must not change while in use.
package design
