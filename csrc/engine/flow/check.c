/* With -DDP_DEBUG, rechecks conservation of flow and the search forest, and aborts on a fault. */
#include "engine/flow/check.h"

#include "engine/debug.h"

#ifdef DP_DEBUG

static void check_tree_arc(const network *net, int32_t literal) {
    tree_link link = net->links[variable_of(literal)];
    int32_t depth = depth_of(net, literal);
    assert(depth <= net->depth + 1 && (depth == 1) == w_is_positive(excess_at(net, literal)));
    assert(depth == 1 || (in_forest(net, link.parent) && depth_of(net, link.parent) == depth - 1));
    assert(depth == 1 || is_open(net, link.slot));
    if (depth >= net->depth) return;
    FOR_ARCS(out, net, literal)
        assert(!is_open(net, out.slot) || (in_forest(net, out.head) && depth_of(net, out.head) <= depth + 1));
}

void network_check(network *net, bool forest_is_whole) {
    if (net->size + net->num_slots > CHECK_EACH_STEP_UP_TO) return;
    bool is_first = !net->balance;
    if (is_first) net->balance = RT_NEW(net->rt, weight, net->size);
    for (int32_t v = 0; v < net->size; v++) {
        int32_t literal = literal_of(v, false);
        weight excess = net->excess[v], outflow_twice = W_ZERO;
        if (net->assumed != NO_LITERAL && variable_of(net->assumed) == v)
            excess = w_sub(excess, w_neg_if(UNLIMITED, is_negative(net->assumed)));
        FOR_ARCS(out, net, literal) {
            assert(!w_is_negative(net->residual[out.slot]) && !w_is_negative(net->residual[out.slot ^ 1]));
            for (int32_t slot = out.slot & ~1; slot <= (out.slot | 1); slot++)
                assert(is_open(net, slot) == !w_is_zero(net->residual[slot]));
            outflow_twice = w_add(outflow_twice, w_sub(net->residual[out.slot ^ 1], net->residual[out.slot]));
        }
        weight balance = w_add(excess, w_half(outflow_twice));
        if (is_first) net->balance[v] = balance;
        assert(w_equal(balance, net->balance[v]) && w_equal(excess, even_part(net, excess)));
        if (forest_is_whole && net->level[v]) check_tree_arc(net, literal_of(v, net->level[v] & 1));
        assert(!forest_is_whole || net->level[v] || w_is_zero(net->excess[v]));
    }
}

#else

void network_check(network *net, bool forest_is_whole) { (void)net, (void)forest_is_whole; }

#endif
