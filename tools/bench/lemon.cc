// SPDX-License-Identifier: GPL-2.0
// LEMON at its best: its fastest graph type, integer weights, no idle ports,
// and one solver, whose storage is reused from run to run.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>
#include <map>

#include "lemon.h"

namespace {

using Graph = lemon::SmartGraph;
using Weights = Graph::EdgeMap<int>;
using Nodes = std::map<unsigned int, Graph::Node>;

Graph graph;
Weights weights(graph);
lemon::MaxWeightedMatching<Graph, Weights> solver(graph, weights);
Nodes inputs, outputs;

Graph::Node node_of(Nodes &side, unsigned int port)
{
	if (!side.count(port))
		side[port] = graph.addNode();
	return side[port];
}

} // namespace

void lemon_clear(void)
{
	graph.clear();
	inputs.clear();
	outputs.clear();
}

void lemon_add_edge(unsigned int in, unsigned int out, int weight)
{
	weights[graph.addEdge(node_of(inputs, in), node_of(outputs, out))] = weight;
}

void lemon_run(void)
{
	solver.run();
}

long lemon_weight(void)
{
	return solver.matchingWeight();
}
