// The hooks that keep a design from printing past the test's capture or ending the process.
#include "dotbench_host.h"

#include "verilated.h"

#include <chrono>
#include <cstring>

namespace dotbench {

__thread Host* current_host = nullptr;
__thread uint32_t loop_turns = 0;
__thread uint32_t seed_epoch = 1;

namespace {

// Only a loop that prints without end gets this far within one instant.
constexpr size_t MOST_OUTPUT = 1 << 20;

// The first cause stands: what follows it in the same instant is its consequence.
void halt(dotbench_halt kind, const char* file, int line, const char* message) {
    Host& host = *current_host;
    host.has_news = true;
    if (host.halt != DOTBENCH_RUNNING) return;
    host.halt = kind;
    host.file = file ? file : "";
    host.line = line;
    host.message = message;
}

[[noreturn]] void abandon() {
    current_host->is_abandoned = true;
    if (current_host->exit_without_unwinding) std::longjmp(*current_host->exit_without_unwinding, 1);
    throw Abandoned{};
}

}  // namespace

int print_list(const char* format, va_list arguments) {
    if (!current_host) return std::vfprintf(stderr, format, arguments);
    va_list again;
    va_copy(again, arguments);
    const int length = std::vsnprintf(nullptr, 0, format, again);
    va_end(again);
    if (length <= 0) return length;
    std::string text(length, '\0');
    std::vsnprintf(&text[0], length + 1, format, arguments);

    Host& host = *current_host;
    if (text.find("%Error") != std::string::npos || text.find("%Fatal") != std::string::npos) host.last_error = text;
    if (host.output.size() < MOST_OUTPUT) {
        host.output += text;
        if (host.output.size() >= MOST_OUTPUT) host.output += "\n(further output at this instant is left out)\n";
    }
    host.has_news = true;
    return length;
}

int print(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = print_list(format, arguments);
    va_end(arguments);
    return length;
}

std::FILE* open_file(const char* path, const char* mode) {
    if (current_host && !current_host->data_folder.empty() && path[0] != '/') {
        return std::fopen((current_host->data_folder + "/" + path).c_str(), mode);
    }
    return std::fopen(path, mode);
}

void check_for_hang() {
    Host& host = *current_host;
    if (host.halt != DOTBENCH_RUNNING) abandon();
    const auto wall = std::chrono::steady_clock::now().time_since_epoch();
    const int64_t wall_ms = std::chrono::duration_cast<std::chrono::milliseconds>(wall).count();
    const int64_t now = Verilated::threadContextp()->time();
    if (host.looping_at != now) {
        host.looping_at = now;
        host.looping_since_ms = wall_ms;
    } else if (wall_ms - host.looping_since_ms >= host.hang_limit_ms) {
        halt(DOTBENCH_HUNG, "", 0, "");
        abandon();
    }
}

}  // namespace dotbench

void vl_finish(const char* file, int line, const char*) { dotbench::halt(DOTBENCH_FINISHED, file, line, ""); }

void vl_stop(const char* file, int line, const char*) {
    dotbench::halt(DOTBENCH_STOPPED, file, line, dotbench::current_host->last_error.c_str());
}

// Verilator's callers do not expect this one to return.
void vl_fatal(const char* file, int line, const char*, const char* message) {
    dotbench::halt(DOTBENCH_FATAL, file, line, message);
    dotbench::abandon();
}

void vl_warn(const char* file, int line, const char*, const char* message) {
    // A memory that was never loaded would go on as zeros.
    if (std::strstr(message, "file not found")) return dotbench::halt(DOTBENCH_FATAL, file, line, message);
    dotbench::print("%%Warning: %s:%d: %s\n", file ? file : "", line, message);
}
