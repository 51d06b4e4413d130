/* Three nodes u, v and z, with w = -J in some choice of signs, and b the weight that leaves the three.
 *
 * If u and v differ, z sides with one of them. Flipping the odd one out, or the other two, gains the
 * odd one's two couplings and loses at most what leaves the flipped side. So u = v if
 *     w_uv + w_uz >= min(b_u, b_v + b_z)   and   w_uv + w_vz >= min(b_v, b_u + b_z).
 * Adding the two shows that u or v passes by its own b. Call that one u: its two couplings are half
 * of its strength, which leaves few triangles to try. */
#include "engine/rules/triangles.h"

#include "scale.h"

enum { MAX_TRIANGLE_CORNERS = 8 };

typedef struct corner {
    int32_t node;
    weight coupling; /* to u */
} corner;

/* The most that flipping a node can lose outside the triangle. The reference is never flipped. */
static weight leaving(const model *m, int32_t v, weight inner, weight other_inner) {
    if (v == m->reference) return w_shifted(w_from(1), WEIGHT_BITS - HEADROOM_BITS + 1);
    return w_sub(m->nodes[v].strength, w_add(w_abs(inner), w_abs(other_inner)));
}

static bool merge_in_triangle(reducer *r, int32_t u, corner v, corner z) {
    model *m = &r->model;
    weight vz = model_coupling(m, v.node, z.node);
    weight b_u = leaving(m, u, v.coupling, z.coupling);
    weight b_v = leaving(m, v.node, v.coupling, vz), b_z = leaving(m, z.node, z.coupling, vz);
    for (int signs = 0; signs < 4; signs++) {
        bool flip_v = signs & 1, flip_z = signs >> 1;
        weight w_uv = w_neg_if(v.coupling, !flip_v), w_uz = w_neg_if(z.coupling, !flip_z);
        weight w_vz = w_neg_if(vz, flip_v == flip_z);
        if (w_outweighs(w_add(w_uv, w_uz), w_min(b_u, w_add(b_v, b_z)), r->strict) &&
            w_outweighs(w_add(w_uv, w_vz), w_min(b_v, w_add(b_u, b_z)), r->strict) &&
            model_merge(m, literal_of(u, false), literal_of(v.node, flip_v)))
            return true;
    }
    rt_tick(m->rt, 12);
    return false;
}

/* Inserts into a list that is sorted by falling weight and capped in length. */
static int keep_heaviest(corner *corners, int count, corner c) {
    int i = count;
    for (; i > 0 && w_less(w_abs(corners[i - 1].coupling), w_abs(c.coupling)); i--)
        if (i < MAX_TRIANGLE_CORNERS) corners[i] = corners[i - 1];
    if (i < MAX_TRIANGLE_CORNERS) corners[i] = c;
    return count + (count < MAX_TRIANGLE_CORNERS);
}

static void examine_triangles(reducer *r, int32_t u) {
    model *m = &r->model;
    const node_data *n = &m->nodes[u];
    weight heaviest = w_abs(n->field);
    FOR_ROW(e, m, u) heaviest = w_max(heaviest, w_abs(e->coupling));
    rt_tick(m->rt, 4 + n->degree);
    if (w_less(w_shifted(heaviest, 2), n->strength)) return;
    corner corners[MAX_TRIANGLE_CORNERS];
    int count = w_is_zero(n->field) ? 0 : keep_heaviest(corners, 0, (corner){m->reference, n->field});
    FOR_ROW(e, m, u) count = keep_heaviest(corners, count, (corner){e->node, e->coupling});
    rt_tick(m->rt, n->degree);
    for (int i = 0; i < count; i++) {
        for (int j = i + 1; j < count; j++) {
            if (w_less(w_twice(w_add(w_abs(corners[i].coupling), w_abs(corners[j].coupling))), n->strength))
                break;
            if (merge_in_triangle(r, u, corners[i], corners[j]) ||
                merge_in_triangle(r, u, corners[j], corners[i]))
                return;
        }
    }
}

void apply_triangles(reducer *r) {
    for (int32_t u; (u = next_node(r)) != NO_NODE;) examine_triangles(r, u);
}
