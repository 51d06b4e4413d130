/* The public interface of the C core, and the only header that cffi reads: keep it free of macros.
 *
 * No function prints, exits or keeps global state. Input arrays are only read. */
#ifndef DWAVE_PERSIST_H
#define DWAVE_PERSIST_H

#include <stddef.h>
#include <stdint.h>

/* ---- Shared by every call ---------------------------------------------------------------------- */

typedef enum dp_status {
    DP_OK = 0,
    DP_NO_MEMORY,
    DP_INTERRUPTED,
    DP_TOO_LARGE, /* a size is past the range of 32-bit indices */
    DP_INVALID    /* an argument breaks the function's stated conditions */
} dp_status;

/* What a call may ask of its caller. Either function may be NULL. */
typedef struct dp_host {
    /* Called about twenty times a second; a non-zero answer ends the call with DP_INTERRUPTED. */
    int (*poll)(void *user, int64_t progress);
    /* Asked before each allocation; a zero answer makes it fail. */
    int (*may_allocate)(void *user, size_t bytes);
    void *user;
} dp_host;

/* ---- Reduction --------------------------------------------------------------------------------- */

enum dp_limits { DP_MAX_VARIABLES = 500000000, DP_MAX_COUPLINGS = 500000000, DP_EXACT_BITS = 118 };

/* A two's complement integer of 128 bits. */
typedef struct dp_wide {
    uint64_t low;
    int64_t high;
} dp_wide;

/* A quadratic model without its offset. Each pair of distinct variables is listed at most once. */
typedef struct dp_model {
    int64_t num_variables, num_couplings;
    const int32_t *rows, *columns;
    const double *linear, *quadratic; /* finite */
    /* If not NULL, the coefficients as integers, linear then quadratic, in place of the doubles.
     * Their magnitudes sum to less than 2^DP_EXACT_BITS. */
    const dp_wide *exact;
    int binary; /* variables are 0 and 1, not -1 and +1 */
} dp_model;

/* An energy of value * 2^exponent, in the model as it is after dropping the bits that do not fit. */
typedef struct dp_bound {
    dp_wide value;
    int exponent;
    double dropped; /* at least the sum of what was dropped from each coefficient */
} dp_bound;

/* Sets values[v] to +1 or -1 where v is persistent, else to 0. */
dp_status dp_roof_duality(const dp_host *host, const dp_model *model, int strict, int8_t *values,
                          dp_bound *bound);

/* Rules are numbered from 0, and keep their numbers. Past the last, the name is NULL. */
enum dp_rule_limits { DP_MAX_RULES = 16 };
const char *dp_rule_name(int number);

/* The steps of the rule "groups". */
typedef enum dp_group_step {
    DP_LABEL_SEARCH,
    DP_DEAD_ENDS,
    DP_PEELING,
    DP_GROUP_ELIMINATION,
    DP_DUAL_ASCENT,
    DP_LABEL_PROBING,
    DP_CLIQUE_BOUND,
    DP_NUM_GROUP_STEPS
} dp_group_step;

typedef struct dp_group_report {
    int64_t found; /* groups of two or more, at the turn that found most */
    int64_t successes[DP_NUM_GROUP_STEPS];
} dp_group_report;

/* Sets each variable's hot spin, and the number of its group. Some optimum, or with `strict` every one, has
 * at most one hot variable in each group. */
dp_status dp_recognise_groups(const dp_host *host, const dp_model *model, int strict, int8_t *hot_spins,
                              int32_t *groups);

/* A debug build follows this optimum through every step, and reports the first that loses the minimum. */
typedef struct dp_known_optimum {
    const int8_t *state; /* positive for +1 */
    /* Asked for an optimum of what remains when a step has broken a tie against the last one. `now` has
     * spins, exact terms and ascending rows. Returns 0 if it cannot tell; may be NULL. */
    int (*minimise)(void *user, const dp_model *now, int8_t *state);
    /* `variable` is the one that the step removed, or -1 for a fault that shows at the end of a stage. */
    void (*report)(void *user, const char *rule, int32_t variable, const char *fault);
    void *user;
} dp_known_optimum;

typedef struct dp_options {
    unsigned rules; /* bit 1 << number for each rule to use */
    int strict, keep_structure;
    double effort, time_limit;     /* not negative; may be infinite */
    const int8_t *fixed;           /* NULL, or for each variable the spin to hold it at, or 0 */
    int exact_remainder;           /* also fill `reduced.exact`, in the unit of `bound` and of any size */
    unsigned skipped_group_steps;  /* a bit for each; lets a test reach a step that others would pre-empt */
    const dp_known_optimum *known; /* may be NULL */
} dp_options;

/* Sets one spin from three others, a, b and c. Index num_variables is a spin held at +1. The target
 * equals a, or is its opposite if bit (a != b) + 2 * (a != c) of `flips` is set. */
typedef struct dp_step {
    int32_t target, a, b, c, flips;
} dp_step;

typedef struct dp_reduction {
    dp_model reduced;         /* in the input's vartype */
    const int32_t *remaining; /* the input's index of each reduced variable, ascending */
    /* For each input variable: 2 * v if it equals variable v, 2 * v + 1 if it is v's opposite, and -1
     * if it was eliminated. v remains, or is num_variables for the spin held at +1. */
    const int32_t *aliases;
    const dp_step *expansion, *projection; /* in the order in which dp_replay takes them */
    int64_t num_expansion_steps, num_projection_steps;
    dp_bound bound;
    dp_wide offset; /* in the unit of `bound` */
    int64_t removed[DP_MAX_RULES];
    double seconds[DP_MAX_RULES];
    unsigned out_of_budget; /* a bit for each rule that stopped early, so that more effort may help */
    int64_t ticks;          /* the counted work */
    dp_group_report groups;
    void *owner;
} dp_reduction;

/* The host's progress is the number of variables removed. On success, release the result. */
dp_status dp_reduce(const dp_host *host, const dp_model *model, const dp_options *options,
                    dp_reduction *result);
void dp_release_reduction(dp_reduction *result);

/* A row-major matrix of samples; column j holds variable variables[j], and is positive for +1. */
typedef struct dp_samples {
    int8_t *values;
    const int32_t *variables;
    int64_t num_columns;
} dp_samples;

/* For each row: loads `input`, takes the steps, and stores `output` in the model's vartype. Unless
 * `energies` is NULL, adds each state's energy to it. Every index is checked first: DP_INVALID. */
dp_status dp_replay(const dp_host *host, const dp_model *model, const dp_step *steps, int64_t num_steps,
                    int64_t num_rows, const dp_samples *input, const dp_samples *output, double *energies);

/* ---- Clique splitting -------------------------------------------------------------------------- */

/* A resumable search for a heaviest clique, which hands out the pieces that it cannot rule out. After a
 * call has failed, only dp_split_suggest, dp_split_report and dp_split_free are of use. */
typedef struct dp_split dp_split;

typedef struct dp_weight {
    uint64_t low, high;
} dp_weight;

typedef enum dp_pruning { DP_PRUNE_NONE, DP_PRUNE_PERSISTENCY, DP_PRUNE_FULL } dp_pruning;
typedef enum dp_split_event { DP_SPLIT_FINISHED, DP_SPLIT_PIECE, DP_SPLIT_PAUSED } dp_split_event;

/* The arrays must outlive the search. Self-loops are ignored. */
typedef struct dp_split_problem {
    int32_t num_vertices;
    const int64_t *starts; /* symmetric adjacency lists without repeats, read if `rows` is NULL */
    const int32_t *neighbours;
    const uint64_t *rows;     /* a symmetric bit matrix, each row padded with zeros to whole words */
    const dp_weight *weights; /* positive, with a sum below 2^126; NULL for all ones */
    dp_weight floor;          /* only heavier cliques are of interest */
    dp_pruning pruning;
    int32_t max_size;
    int subtrees;        /* hand out the nodes of the first level, whatever their size */
    int no_local_search; /* leave it to the answers to find good cliques */
    int cold_flows;      /* start every flow from zero, to measure what inheriting saves */
} dp_split_problem;

/* Every vertex of a piece is adjacent to all of `clique`. The arrays last until the search moves on. */
typedef struct dp_split_piece {
    int32_t size, clique_size;
    const int32_t *vertices, *clique;
    const uint64_t *rows;
    dp_weight bound; /* on `clique` together with any clique of the piece, where that beats the best */
} dp_split_piece;

typedef struct dp_split_counts {
    int64_t nodes, augmentations;
    int64_t pruned_by_degree, pruned_by_colouring, pruned_by_persistency, pruned_by_probing;
} dp_split_counts;

typedef struct dp_split_state {
    int32_t clique_size; /* zero if nothing beat the floor */
    const int32_t *clique;
    dp_weight weight;
    dp_weight bound; /* on every clique outside the pieces that the search has left behind */
    dp_split_counts counts;
} dp_split_state;

dp_status dp_split_create(const dp_split_problem *problem, const dp_host *host, dp_split **search);
void dp_split_free(dp_split *search);
/* Leaves the last piece behind and finds the next. Pauses after `seconds`, or after `work` ticks and at
 * least one step. */
dp_status dp_split_next(dp_split *search, double seconds, int64_t work, dp_split_event *event,
                        dp_split_piece *piece);
/* Repairs and extends rows of one value for each vertex of a piece; positive means chosen. The piece is a
 * copy of any that this search has handed out. */
dp_status dp_split_answer(dp_split *search, const dp_split_piece *piece, const int8_t *rows,
                          int64_t num_rows);
/* Sets the size limit of the pieces to come. */
dp_status dp_split_set_max_size(dp_split *search, int32_t max_size);
/* Hands out the deepest open node as it is. In a search on `rows`, these are all the work that is left. */
dp_status dp_split_give_up_node(dp_split *search, dp_split_event *event, dp_split_piece *piece);
/* Tells a search on adjacency lists of a clique found elsewhere. */
dp_status dp_split_suggest(dp_split *search, const int32_t *clique, int32_t size);
void dp_split_report(const dp_split *search, dp_split_state *state);

/* ---- Local search ------------------------------------------------------------------------------ */

/* An Ising model as symmetric adjacency lists. Nothing found on it is a proof, so doubles will do. */
typedef struct dp_landscape {
    int32_t size;
    const int64_t *starts;
    const int32_t *neighbours;
    const double *couplings, *fields;
} dp_landscape;

/* What an annealer tries at each spin. The last two step over the penalty of a constraint. */
typedef enum dp_step_kind {
    DP_FLIPS, /* the spin alone */
    DP_SWAPS, /* else with the best of its strongly coupled neighbours */
    DP_CHAINS /* else followed by a descent along strong couplings */
} dp_step_kind;

/* The temperature falls or rises linearly from sweep to sweep. */
typedef struct dp_cooling {
    dp_step_kind steps;
    double temperature, change;
    int64_t sweeps, work; /* stop after either, but not before one sweep; set to what was done */
    double seconds;       /* stop after these, even within a sweep */
    uint64_t seed;
} dp_cooling;

/* Moves `spins` on, and sets `best` to the lowest state at the start or at the end of a sweep. */
dp_status dp_anneal(const dp_host *host, const dp_landscape *model, dp_cooling *cooling, int8_t *spins,
                    int8_t *best);
/* Flips the spin that gains most, the first of equals, until none gains or `seconds` have passed. */
dp_status dp_descend(const dp_host *host, const dp_landscape *model, double seconds, int8_t *spins);

typedef struct dp_ball {
    int32_t centre, size; /* the size is set to what was reached */
    /* The next member of each spin's group, in a cycle. A group joins the ball whole, if it fits. */
    const int32_t *next_in_group;
    double roundness; /* 0 follows the spins that are held most weakly; 1 is nearly breadth-first */
    uint64_t seed;
} dp_ball;

/* Lists the spins of a ball, in the order in which it grows. A full component leads on to another. */
dp_status dp_grow_ball(const dp_host *host, const dp_landscape *model, const int8_t *spins, dp_ball *ball,
                       int32_t *members);

/* ---- Text files -------------------------------------------------------------------------------- */

/* Bits that describe a line. Those about decimal marks are set only if the line has no word. */
typedef enum dp_line_flag {
    DP_LINE_WORD = 1,          /* a cell is not a number */
    DP_LINE_POINT = 2,         /* a number has a decimal point */
    DP_LINE_COMMA = 4,         /* a number has a comma that can only be a decimal mark, as in 0,5 */
    DP_LINE_UNCLEAR_COMMA = 8, /* a number has a comma that might group thousands, as in 1,234 */
    DP_LINE_UNCLEAR_COMMENT =
        16 /* a comment whose first word might be a name, as in #ai,ml; it has no cells */
} dp_line_flag;

/* Splits text into lines at '\n', and lines into cells at `delimiter` (' ' for any run of blanks).
 *
 * A first cell that is one letter is the line's tag, in lower case; other lines get the tag 0. Each
 * further cell adds one to the line's width and one value to `values`: the nearest double, or NaN if it
 * is no finite number. Comments and empty cells at the end of a line are dropped, and then the lines that
 * have nothing left and no flag. `offsets` tells where each of the others starts.
 *
 * `values` needs room for `size` items, and the other arrays for each line that is not empty.
 * Returns the number of lines kept. */
size_t dp_tokenize(const uint8_t *text, size_t size, uint8_t delimiter, double *values, int64_t *offsets,
                   int64_t *widths, uint8_t *tags, uint8_t *flags);

#endif
