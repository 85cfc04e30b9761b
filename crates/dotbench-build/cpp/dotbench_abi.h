/* The one C interface between dotbench and every Verilated model. Times are in picoseconds. */
#ifndef DOTBENCH_ABI_H
#define DOTBENCH_ABI_H

#include <stddef.h>
#include <stdint.h>

#define DOTBENCH_ABI_VERSION 1

typedef struct dotbench_model dotbench_model;

typedef struct {
    int32_t seed;            /* above zero */
    int32_t randomize;       /* nonzero: registers start at random */
    int64_t hang_limit_ms;   /* wall time that one instant may take */
    const char* data_folder; /* where $readmemh looks first; may be empty */
} dotbench_options;

/* Each half period is step + remainder / divisor; carry keeps the fraction, so rounding never adds up. */
typedef struct {
    uint8_t* pin;
    int64_t next_edge;
    uint64_t step, remainder, divisor, carry;
} dotbench_clock;

/* Some bits of one aligned word of the model's memory. */
typedef struct {
    const uint64_t* word;
    uint64_t recorded; /* a change of these bits is added to the batch */
    uint64_t waking;   /* a change of these bits ends the run */
    uint64_t last;
} dotbench_watch;

typedef struct {
    int64_t time;
    uint64_t value;
    size_t watch;
} dotbench_change;

typedef struct {
    int64_t now, until;
    int32_t single_step; /* nonzero: stop after the next instant at which anything happens */
    int32_t woken;       /* set when a waking bit has changed */
    dotbench_clock* clocks;
    size_t clock_count;
    dotbench_watch* watches;
    size_t watch_count;
    /* The run ends once change_count reaches batch_size; there is room for watch_count more. */
    dotbench_change* changes;
    size_t change_count, batch_size;
} dotbench_run;

typedef enum {
    DOTBENCH_RUNNING,
    DOTBENCH_FINISHED, /* $finish */
    DOTBENCH_STOPPED,  /* $stop, $error, $fatal or an assertion */
    DOTBENCH_FATAL,    /* Verilator's runtime gave up */
    DOTBENCH_HUNG
} dotbench_halt;

/* What the design has to say. The strings last until the next call on the model. */
typedef struct {
    dotbench_halt halt;
    const char *file, *message, *output;
    size_t output_length;
    int32_t line;
} dotbench_news;

typedef struct {
    const void* data; /* null if there is no such signal */
    uint32_t width;   /* zero if it is no plain vector */
} dotbench_signal;

/* The calls that return int32_t give nonzero when there is news. */
typedef struct {
    uint32_t version;
    dotbench_model* (*create)(const dotbench_options*);
    void (*destroy)(dotbench_model*);
    void* (*port)(dotbench_model*, size_t index);
    int32_t (*settle)(dotbench_model*, dotbench_run*);
    int32_t (*run)(dotbench_model*, dotbench_run*);
    int32_t (*finish)(dotbench_model*);
    dotbench_news (*take_news)(dotbench_model*);
    /* Each of these is null unless the model was built for it. */
    dotbench_signal (*find_signal)(dotbench_model*, const char* scope, const char* name);
    int32_t (*open_trace)(dotbench_model*, const char* path);
    int32_t (*write_coverage)(dotbench_model*, const char* path);
} dotbench_api;

#endif
