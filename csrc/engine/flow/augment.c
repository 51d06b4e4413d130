/* Pushes flow across a bridge: an open arc from the forest into its mirror image. */
#include "engine/flow/augment.h"

static inline void push(network *net, int32_t slot, weight amount) {
    shift_residual(net, slot, amount);
    if (net->assumed != NO_LITERAL) VECTOR_PUSH(net->rt, net->changes, ((flow_change){amount, slot}));
}

/* Draws `amount` from the root above a literal, and orphans whatever that cuts off. */
static void draw_from_root(network *net, int32_t literal, weight amount) {
    int32_t depth = depth_of(net, literal);
    rt_tick(net->rt, 2 * depth);
    for (; depth > 1; depth--) {
        tree_link link = net->links[variable_of(literal)];
        push(net, link.slot, amount);
        if (!is_open(net, link.slot)) VECTOR_PUSH(net->rt, net->orphans, literal);
        literal = link.parent;
    }
    add_excess(net, literal, w_neg(amount));
    if (w_is_zero(net->excess[variable_of(literal)])) VECTOR_PUSH(net->rt, net->orphans, literal);
    net->gain = w_add(net->gain, amount);
}

/* The most that can be drawn at both a and b, with `limit` on the bridge between them. */
static weight bottleneck(const network *net, int32_t a, int32_t b, weight limit) {
    int32_t a_depth = depth_of(net, a), b_depth = depth_of(net, b);
    while (a != b && a_depth + b_depth > 2) {
        bool climb_a = a_depth >= b_depth;
        tree_link link = net->links[variable_of(climb_a ? a : b)];
        limit = w_min(limit, net->residual[link.slot]);
        if (climb_a) a = link.parent, a_depth--;
        else b = link.parent, b_depth--;
    }
    if (a != b) return even_part(net, w_min(limit, w_min(excess_at(net, a), excess_at(net, b))));

    /* The two paths have met: the stem above carries the flow twice. */
    weight stem = UNLIMITED;
    for (; a_depth > 1; a_depth--) {
        tree_link link = net->links[variable_of(a)];
        stem = w_min(stem, net->residual[link.slot]);
        a = link.parent;
    }
    return w_min(limit, w_half(even_part(net, w_min(stem, excess_at(net, a)))));
}

static arc odd_arc_from(network *net, int32_t literal) {
    int32_t *cursor = &net->links[variable_of(literal)].odd_cursor, degree = network_degree(net, literal);
    for (;; *cursor = *cursor + 1 < degree ? *cursor + 1 : 0) {
        arc out = arc_from(net, literal, *cursor);
        rt_tick(net->rt, 1);
        if (!w_is_zero(w_and(net->residual[out.slot], net->half_unit))) return out;
    }
}

static void orphan_if_cut(network *net, int32_t literal, int32_t slot) {
    if (in_forest(net, literal) && depth_of(net, literal) > 1 &&
        net->links[variable_of(literal)].slot == slot && !is_open(net, slot))
        VECTOR_PUSH(net->rt, net->orphans, literal);
}

/* Saturates an arc that has half a unit left, by pushing that much round a closed trail of odd arcs.
 * Odd arcs are open both ways, so no arc opens and all depths stay valid. A trail that ends at the
 * complement of its start has used up one unit of excess there. */
static void round_odd_trail(network *net, int32_t start, arc out) {
    for (int32_t tail = start;; tail = out.head, out = odd_arc_from(net, tail)) {
        push(net, out.slot, net->half_unit);
        orphan_if_cut(net, out.head, out.slot);
        orphan_if_cut(net, tail ^ 1, out.slot);
        if (variable_of(out.head) == variable_of(start)) break;
    }
    if (out.head != start) draw_from_root(net, start, w_twice(net->half_unit));
}

/* Finds the tree arc with half a unit left that is nearest to the root above `literal`, if any. */
static bool find_half_arc(const network *net, int32_t literal, int32_t *tail, arc *found) {
    bool any = false;
    for (int32_t depth = depth_of(net, literal); depth > 1; depth--) {
        tree_link link = net->links[variable_of(literal)];
        if (w_equal(net->residual[link.slot], net->half_unit)) {
            *tail = link.parent;
            *found = (arc){literal, link.slot};
            any = true;
        }
        literal = link.parent;
    }
    return any;
}

void augment(network *net, int32_t tail, arc bridge) {
    int32_t other = bridge.head ^ 1;
    weight amount = bottleneck(net, tail, other, net->residual[bridge.slot]);
    if (w_is_zero(amount)) {
        if (!find_half_arc(net, tail, &tail, &bridge)) find_half_arc(net, other, &tail, &bridge);
        round_odd_trail(net, tail, bridge);
        return;
    }
    push(net, bridge.slot, amount);
    draw_from_root(net, tail, amount);
    draw_from_root(net, other, amount);
}
