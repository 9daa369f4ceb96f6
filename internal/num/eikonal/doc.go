// Package eikonal computes first arrivals through a grid of ln velocity, in two or
// three dimensions, with their rays and their Jacobian.
//
// The medium is interpolated between the cells' centres. A ray is found in three
// steps:
//
//  1. Fast marching solves |∇T| = 1/v from one end, to second order. It solves for
//     T/r, with r the distance from that end, which is smooth where T has its cone.
//     That settles which of all paths is first: a diving ray, a head wave, or a
//     wave that creeps into a shadow.
//  2. The ray is traced back from the other end, down the gradient of T.
//  3. The ray is bent to its least time, inside the domain.
//
// The time is the integral along that ray. By Fermat's principle its error is of
// second order in that of the path, and its derivative is minus the time spent in
// each cell.
package eikonal
