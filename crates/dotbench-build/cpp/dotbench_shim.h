// The C interface over one Verilated class, with the clock loop. The generated file that includes this
// defines Top, evaluate_settled(), evaluate_rise(), last_level_of(), port_of() and the DOTBENCH_* switches first.
#include "verilated.h"
#if DOTBENCH_HIERARCHY
#include "verilated_vcd_c.h"
#endif
#if DOTBENCH_INTERNALS
#include "verilated_syms.h"
#endif
#if DOTBENCH_COVERAGE
#include "verilated_cov.h"
#endif

#include <cstring>
#include <memory>

namespace {

struct Model {
    dotbench::Host host;
    std::unique_ptr<VerilatedContext> context;
    std::unique_ptr<Top> top;
#if DOTBENCH_HIERARCHY
    std::unique_ptr<VerilatedVcdC> trace;
#endif
};

// Runs `work` with this model's hooks in place, and says whether there is news.
template <typename Work>
int32_t enter(dotbench_model* handle, Work work) {
    Model& model = *reinterpret_cast<Model*>(handle);
    dotbench::current_host = &model.host;
    Verilated::threadContextp(model.context.get());
#if DOTBENCH_TIMING
    std::jmp_buf exit;
    model.host.exit_without_unwinding = &exit;
    if (setjmp(exit)) return true;
#endif
    try {
        work(model);
    } catch (const dotbench::Abandoned&) {
    } catch (const std::exception& error) {
        model.host.halt = DOTBENCH_FATAL;
        model.host.message = error.what();
        model.host.has_news = model.host.is_abandoned = true;
    }
    return model.host.has_news;
}

inline uint64_t load(const dotbench_watch& watch) {
    uint64_t word;
    std::memcpy(&word, watch.word, sizeof word);
    return word & (watch.recorded | watch.waking);
}

// Adds the changes of this instant to the batch, and says whether the run should end.
bool collect(dotbench_run& run) {
    for (size_t index = 0; index < run.watch_count; ++index) {
        dotbench_watch& watch = run.watches[index];
        const uint64_t value = load(watch), changed = value ^ watch.last;
        watch.last = value;
        if (changed & watch.recorded) run.changes[run.change_count++] = {run.now, value, index};
        if (changed & watch.waking) run.woken = true;
    }
    return run.woken || run.change_count >= run.batch_size;
}

inline void schedule_next_edge(dotbench_clock& clock) {
    clock.carry += clock.remainder;
    const bool carries = clock.carry >= clock.divisor;
    clock.carry -= carries ? clock.divisor : 0;
    clock.next_edge += clock.step + carries;
}

inline bool is_traced([[maybe_unused]] const Model& model) {
#if DOTBENCH_HIERARCHY
    return model.trace != nullptr;
#else
    return false;
#endif
}

// The tracer takes each instant once, so it is called as time leaves that instant.
inline void move_to(Model& model, dotbench_run& run, int64_t time) {
#if DOTBENCH_HIERARCHY
    if (model.trace && time != run.now) model.trace->dump(static_cast<uint64_t>(run.now));
#endif
    run.now = time;
    model.context->time(time);
}

// Any number of clocks, delays, tracing.
void run_in_general(Model& model, dotbench_run& run) {
    for (;;) {
        int64_t next = INT64_MAX;
        for (size_t index = 0; index < run.clock_count; ++index) next = std::min(next, run.clocks[index].next_edge);
#if DOTBENCH_TIMING
        if (model.top->eventsPending()) next = std::min<uint64_t>(next, model.top->nextTimeSlot());
        dotbench::loop_turn();
#endif
        if (next > run.until) return move_to(model, run, run.until);
        move_to(model, run, next);
        for (size_t index = 0; index < run.clock_count; ++index) {
            if (run.clocks[index].next_edge != next) continue;
            *run.clocks[index].pin ^= 1;
            schedule_next_edge(run.clocks[index]);
        }
        if (DOTBENCH_TIMING || is_traced(model)) {
            model.top->eval();
        } else {
            evaluate_settled(*model.top);
        }
        if (collect(run) || run.single_step || model.host.has_news) return;
    }
}

inline bool is_watched(const dotbench_run& run, const uint8_t* pin) {
    for (size_t index = 0; index < run.watch_count; ++index) {
        const dotbench_watch& watch = run.watches[index];
        const uintptr_t byte = reinterpret_cast<uintptr_t>(pin) - reinterpret_cast<uintptr_t>(watch.word);
        if (byte < sizeof *watch.word && ((watch.recorded | watch.waking) >> 8 * byte & 1)) return true;
    }
    return false;
}

// The same steps for the common case of one clock, with nothing looked up twice. If the design only looks for the
// clock's rise, `last_level` is all that a falling edge changes.
template <bool IS_RISING_ONLY>
void run_one_clock(Model& model, dotbench_run& run, uint8_t* last_level) {
    // A copy stays in registers, which the model's stores of bytes could otherwise alias.
    dotbench_clock clock = run.clocks[0];
    VerilatedContext& context = *model.context;
    Top& top = *model.top;
    const dotbench_watch *const first = run.watches, *const end = first + run.watch_count;
    const int64_t until = run.until;
    int64_t now = until;
    while (clock.next_edge <= until) {
        if (IS_RISING_ONLY && *clock.pin) {
            *clock.pin = *last_level = 0;
            schedule_next_edge(clock);
            if (clock.next_edge > until) break;
        }
        context.time(run.now = clock.next_edge);
        *clock.pin = IS_RISING_ONLY || !*clock.pin;
        schedule_next_edge(clock);
        IS_RISING_ONLY ? evaluate_rise(top) : evaluate_settled(top);
        uint64_t changed = model.host.has_news;
        for (const dotbench_watch* watch = first; watch != end; ++watch) changed |= load(*watch) ^ watch->last;
        if (changed && (collect(run) || model.host.has_news)) {
            now = run.now;
            break;
        }
    }
    run.clocks[0] = clock;
    move_to(model, run, now);
}

int32_t run(dotbench_model* handle, dotbench_run* run) {
    return enter(handle, [run](Model& model) {
        if (model.host.halt != DOTBENCH_RUNNING) return;
        const bool is_common = run->clock_count == 1 && !run->single_step && !DOTBENCH_TIMING && !is_traced(model);
        if (!is_common) return run_in_general(model, *run);
        const uint8_t* const pin = run->clocks[0].pin;
        uint8_t* const last_level = is_watched(*run, pin) ? nullptr : last_level_of(*model.top, pin);
        last_level ? run_one_clock<true>(model, *run, last_level) : run_one_clock<false>(model, *run, nullptr);
    });
}

int32_t settle(dotbench_model* handle, dotbench_run* run) {
    return enter(handle, [run](Model& model) {
        if (model.host.halt != DOTBENCH_RUNNING) return;
        model.top->eval();
        collect(*run);
    });
}

dotbench_model* create(const dotbench_options* options) {
    Model* const model = new Model;
    model->host.hang_limit_ms = options->hang_limit_ms;
    model->host.data_folder = options->data_folder;
    model->context = std::make_unique<VerilatedContext>();
    dotbench_model* const handle = reinterpret_cast<dotbench_model*>(model);
    enter(handle, [options](Model& model) {
        VerilatedContext& context = *model.context;
        context.threads(1);
        // $test$plusargs is fatal without a command line.
        const char* arguments[] = {"dotbench"};
        context.commandArgs(1, arguments);
        context.randReset(options->randomize ? 2 : 0);
        context.randSeed(options->seed);
        context.traceEverOn(DOTBENCH_HIERARCHY);
        model.top = std::make_unique<Top>(&context, "TOP");
    });
    return handle;
}

int32_t finish(dotbench_model* handle) {
    const auto call_final = [](Model& model) {
        if (!model.host.is_abandoned) model.top->final();
    };
    const auto close_trace = []([[maybe_unused]] Model& model) {
#if DOTBENCH_HIERARCHY
        if (!model.trace) return;
        model.trace->dump(model.context->time());
        model.trace->close();
#endif
    };
    return enter(handle, call_final) | enter(handle, close_trace);
}

void destroy(dotbench_model* handle) {
    enter(handle, [](Model& model) {
#if DOTBENCH_HIERARCHY
        model.trace.reset();
#endif
        model.top.reset();
        model.context.reset();
    });
    dotbench::current_host = nullptr;
    delete reinterpret_cast<Model*>(handle);
}

void* port(dotbench_model* handle, size_t index) {
    Model& model = *reinterpret_cast<Model*>(handle);
    return model.top ? port_of(*model.top, index) : nullptr;
}

dotbench_news take_news(dotbench_model* handle) {
    dotbench::Host& host = reinterpret_cast<Model*>(handle)->host;
    host.has_news = false;
    host.taken_output.swap(host.output);
    host.output.clear();
    const std::string& output = host.taken_output;
    return {host.halt, host.file.c_str(), host.message.c_str(), output.data(), output.size(), host.line};
}

#if DOTBENCH_INTERNALS
// Verilator's newer releases have entBits(); the older have one packed range.
template <typename Var>
auto width_of(const Var& var, int) -> decltype(var.entBits()) {
    return var.entBits();
}
template <typename Var>
uint32_t width_of(const Var& var, long) {
    return var.packed().elements();
}

dotbench_signal find_signal(dotbench_model* handle, const char* scope_name, const char* name) {
    dotbench_signal found{nullptr, 0};
    enter(handle, [&](Model& model) {
        const VerilatedScope* const scope = model.context->scopeFind(scope_name);
        const VerilatedVar* const var = scope ? scope->varFind(name) : nullptr;
        if (!var) return;
        const bool is_vector = var->udims() == 0 && var->vltype() >= VLVT_UINT8 && var->vltype() <= VLVT_WDATA;
        found = {var->datap(), is_vector ? width_of(*var, 0) : 0};
    });
    return found;
}
#else
constexpr std::nullptr_t find_signal = nullptr;
#endif

#if DOTBENCH_HIERARCHY
int32_t open_trace(dotbench_model* handle, const char* path) {
    return enter(handle, [path](Model& model) {
        model.trace = std::make_unique<VerilatedVcdC>();
        model.top->trace(model.trace.get(), 99);
        model.trace->open(path);
    });
}
#else
constexpr std::nullptr_t open_trace = nullptr;
#endif

#if DOTBENCH_COVERAGE
int32_t write_coverage(dotbench_model* handle, const char* path) {
    return enter(handle, [path](Model& model) { model.context->coveragep()->write(path); });
}
#else
constexpr std::nullptr_t write_coverage = nullptr;
#endif

const dotbench_api API = {
    DOTBENCH_ABI_VERSION, create, destroy, port, settle, run, finish, take_news, find_signal, open_trace, write_coverage,
};

}  // namespace
