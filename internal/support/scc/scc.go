// Package scc finds the strongly connected components of a graph.
package scc

import "github.com/ptsannotate/ptsannotate/internal/support/dense"

// Visit calls found with each component that the roots reach, after those that
// it leads to. Vertices are below size. Successors is called once for each, and
// found must not keep its argument.
func Visit[V ~int32](size int, roots []V, successors func(V) []V, found func(component []V)) {
	new(Search[V]).Visit(size, roots, successors, found)
}

// A Search keeps the memory of one Visit for the next.
type Search[V ~int32] struct {
	low   []int32
	stack []V
	path  []frame[V]
}

type frame[V ~int32] struct {
	vertex V
	index  int32 // its place on the stack, from 1
	rest   []V
}

// Visit is as the function of that name.
func (s *Search[V]) Visit(size int, roots []V, successors func(V) []V, found func(component []V)) {
	const done = 1<<31 - 1
	low, stack, path := dense.Zeroed(s.low, size), s.stack, s.path
	enter := func(v V) {
		stack = append(stack, v)
		low[v] = int32(len(stack))
		path = append(path, frame[V]{v, low[v], successors(v)})
	}
	for _, root := range roots {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			for len(top.rest) > 0 && low[top.rest[0]] != 0 {
				low[top.vertex], top.rest = min(low[top.vertex], low[top.rest[0]]), top.rest[1:]
			}
			if len(top.rest) > 0 {
				enter(top.rest[0])
				continue
			}
			if low[top.vertex] == top.index {
				component := stack[top.index-1:]
				for _, v := range component {
					low[v] = done
				}
				found(component)
				stack = stack[:top.index-1]
			}
			path = path[:len(path)-1]
		}
	}
	s.low, s.stack, s.path = low, stack, path
}
