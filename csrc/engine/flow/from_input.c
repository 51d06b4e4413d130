/* Builds the network straight from the caller's arrays. */
#include "engine/flow/from_input.h"

#include "engine/flow/rough_flow.h"

enum { BUILD_AHEAD = 16 };

/* Placing scattered arcs is bound by memory latency. */
static inline void prefetch_rows(const network *net, const dp_model *input, int64_t i) {
    if (net->size < PREFETCHED_SIZE || i + BUILD_AHEAD >= input->num_couplings) return;
    PREFETCH(&net->first[input->columns[i + BUILD_AHEAD] + 1]);
    PREFETCH(&net->arcs[net->first[input->columns[i + BUILD_AHEAD / 2] + 1]]);
}

static void add_couplings_with_flow(network *net, const source *in) {
    const dp_model input = *in->model;
    network_fill_with_flow(net, in);
    for (int32_t i = 0; i < input.num_couplings; i++) {
        const int32_t head = literal_of(input.columns[i], input.quadratic[i] > 0);
        prefetch_rows(net, &input, i);
        network_place_arcs(net, literal_of(input.rows[i], false), head, 2 * i);
    }
}

static void add_couplings(network *net, const source *in) {
    const dp_model input = *in->model;
    const source local = {&input, in->unit};
    network building = *net; /* as a local, its counters stay in registers */
    for (int64_t i = 0; i < input.num_couplings; i++) {
        prefetch_rows(&building, &input, i);
        network_add_coupling(&building, input.rows[i], input.columns[i], source_coupling(&local, i));
    }
    *net = building;
}

network *network_of_input(runtime *rt, const source *in, weight *constant) {
    network *net = network_create(rt, (int32_t)in->model->num_variables);
    *constant = source_read(rt, in, net->excess, net->first + 1);
    network_open(net);
    if (is_worth_relaxing(net, in->model)) add_couplings_with_flow(net, in);
    else add_couplings(net, in);
    network_close(net);
    return net;
}
