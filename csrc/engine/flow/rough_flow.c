/* Finds a first flow on the leading bits of the caller's weights.
 *
 * Any flow is a valid start, so this only saves time: the network gets every bit, and the search finishes
 * exactly. */
#include "engine/flow/rough_flow.h"

#include <math.h>
#include <stdlib.h>

#include "engine/debug.h"
#include "engine/flow/relax.h"

enum { EXCESS_AHEAD = 16, SAMPLES = 32, FEWEST_COUPLINGS = 1000, MOST_COUPLINGS_PER_VARIABLE = 8 };

static int bit_length(weight magnitude) {
    int bits = 0;
    for (; !w_is_zero(magnitude); magnitude = w_half(magnitude)) bits++;
    return bits;
}

static weight sampled_excess(const network *net, uint64_t sample) {
    return w_abs(net->excess[scramble(sample) % (uint64_t)net->size]);
}

/* In a dense network paths are short, and sweeps do as well. Excesses of only a few sizes cancel each other
 * whole, which levelling would spoil. */
bool is_worth_relaxing(const network *net, const dp_model *input) {
    if (input->exact || !input->num_couplings) return false;
    if (STRESSED) return input->num_couplings % 2;
    if (input->num_couplings < FEWEST_COUPLINGS) return false;
    if (input->num_couplings > MOST_COUPLINGS_PER_VARIABLE * input->num_variables) return false;
    weight sizes[SAMPLES];
    int distinct = 0;
    for (uint64_t sample = 0; sample < SAMPLES; sample++) {
        int match = 0;
        for (sizes[distinct] = sampled_excess(net, sample); !w_equal(sizes[match], sizes[distinct]);) match++;
        distinct += match == distinct;
    }
    return distinct > SAMPLES / 2;
}

/* The number of low bits to leave out, so that a typical excess fits in `bits`. Flows stay even, as they
 * are multiples of twice the lowest bit in any field. */
static int choose_shift(const network *net, int bits) {
    weight typical = W_ZERO;
    for (uint64_t sample = 0; sample < SAMPLES; sample++)
        typical = w_or(typical, sampled_excess(net, sample));
    const int needed = bit_length(typical) + 1 - bits;
    const int unused = bit_length(w_and(net->half_unit, w_neg(net->half_unit)));
    return needed > unused ? needed : unused > 1 ? unused : 1;
}

/* x / 2^shift, rounded towards zero and cut off below 2^bits. */
static inline int32_t leading_part(weight x, int shift, int bits) {
    const dp_wide wide = w_to_wide(w_abs(x));
    const uint64_t high = (uint64_t)wide.high, most = (UINT64_C(1) << bits) - 1;
    uint64_t part = shift >= 64     ? high >> (shift - 64)
                    : high >> shift ? most
                                    : wide.low >> shift | high << (64 - shift);
    part = part < most ? part : most;
    return (int32_t)part * (1 - 2 * w_is_negative(x));
}

/* Agreeing edges fill the array from the front, and the others from the back. */
typedef struct edge_places {
    int64_t front, back;
} edge_places;

static inline int64_t next_place(edge_places *places, double coupling) {
    const int64_t opposes = coupling > 0;
    places->front += 1 - opposes;
    places->back -= opposes;
    return (places->back & -opposes) | ((places->front - 1) & (opposes - 1));
}

static void find_rough_flow(const network *net, const source *in, rough_edge *edges, int shift, int bits) {
    const dp_model *input = in->model;
    int32_t *excess = RT_NEW(net->rt, int32_t, net->size);
    for (int32_t v = 0; v < net->size; v++) excess[v] = leading_part(net->excess[v], shift, bits);
    const double factors[] = {in->unit.factors[0], in->unit.factors[1], ldexp(2, -shift)};
    edge_places places = {0, input->num_couplings};
    for (int64_t i = 0; i < input->num_couplings; i++) {
        const double size = fabs(input->quadratic[i]) * factors[0] * factors[1] * factors[2];
        const int32_t capacity = (int32_t)(size < MOST_CAPACITY ? size : MOST_CAPACITY);
        edges[next_place(&places, input->quadratic[i])] =
            (rough_edge){input->rows[i], input->columns[i], capacity, 2 * capacity};
    }
    relax_edges(net->rt, edges, places.front, input->num_couplings, excess);
    rt_free(net->rt, excess);
}

/* Gives each coupling its exact residuals, and moves the exact excesses by its flow. */
static void take_over_flow(network *net, const source *in, const rough_edge *edges, int shift) {
    const dp_model input = *in->model;
    const scale unit = in->unit;
    network building = *net; /* as a local, its counters stay in registers */
    edge_places places = {0, input.num_couplings};
    for (int64_t i = 0; i < input.num_couplings; i++) {
        if (i + EXCESS_AHEAD < input.num_couplings)
            PREFETCH(&building.excess[input.columns[i + EXCESS_AHEAD]]);
        const rough_edge edge = edges[next_place(&places, input.quadratic[i])];
        const weight magnitude = integer_part(fabs(input.quadratic[i]), &unit);
        const weight capacity = network_count_coupling(&building, edge.tail, edge.head, magnitude);
        /* An edge that is full in the leading bits is filled to the last bit. */
        const int32_t most = edge.both_ways / 2, size = abs(edge.back - most);
        const weight if_full = w_from(-(int64_t)((size == most) & (size != MOST_CAPACITY)));
        const weight amount = w_or(w_shifted(w_from(size), shift), w_and(capacity, if_full));
        const weight flow = w_neg_if(amount, edge.back < most);
        set_residuals(&building, 2 * (int32_t)i, w_sub(capacity, flow), w_add(capacity, flow));
        building.excess[edge.tail] = w_sub(building.excess[edge.tail], flow);
        add_excess(&building, literal_of(edge.head, input.quadratic[i] > 0), flow);
        rt_tick(building.rt, 1);
    }
    *net = building;
    net->num_slots = 2 * (int32_t)input.num_couplings;
    net->half_unit = w_or(net->half_unit, w_shifted(w_from(1), shift - 1));
}

void network_fill_with_flow(network *net, const source *in) {
    const int bits = ROUGH_NORM_BITS - (bit_length(w_from(net->size)) + 1) / 2,
              shift = choose_shift(net, bits);
    _Static_assert(sizeof(rough_edge) == 2 * sizeof(arc), "the edges borrow the memory of the arcs");
    rough_edge *edges = (void *)net->arcs;
    find_rough_flow(net, in, edges, shift, bits);
    take_over_flow(net, in, edges, shift);
    net->is_relaxed = true;
}
