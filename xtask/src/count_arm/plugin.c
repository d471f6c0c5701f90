// A QEMU plugin that counts the instructions which a single-threaded ARM program runs between two marks.
//
// A mark is a call of getppid. Every other one starts a count, and the next ends it by printing, for each translation
// block that ran, a line with its address in hexadecimal and its instructions in all: "block 5502a1b0c4 1200".

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// Debian packages no qemu-plugin.h, so the few functions in use are declared here.
struct qemu_plugin_tb;
typedef uint64_t plugin_id;
typedef void on_translation(plugin_id, struct qemu_plugin_tb *);
typedef void on_execution(unsigned cpu, void *data);
typedef void on_return(plugin_id, unsigned cpu, int64_t system_call, int64_t result);
uint64_t qemu_plugin_tb_vaddr(const struct qemu_plugin_tb *);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *);
void qemu_plugin_register_vcpu_tb_trans_cb(plugin_id, on_translation *);
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *, on_execution *, int flags, void *data);
void qemu_plugin_register_vcpu_syscall_ret_cb(plugin_id, on_return *);

enum { QEMU_PLUGIN_CB_NO_REGS = 0 };

// QEMU refuses a plugin for an interface version that it does not have, so the build chooses one.
const int qemu_plugin_version = INTERFACE_VERSION;

// Instructions that run one after another, up to a branch.
struct block {
    uint64_t address;
    uint64_t length;
    uint64_t runs;
    struct block *next;
};

static struct block *blocks;
static bool is_counting;

static void count_run(unsigned cpu, void *block) {
    ((struct block *)block)->runs++;
}

static void add_block(plugin_id id, struct qemu_plugin_tb *translated) {
    struct block *block = calloc(1, sizeof *block);
    if (!block) abort();
    block->address = qemu_plugin_tb_vaddr(translated);
    block->length = qemu_plugin_tb_n_insns(translated);
    block->next = blocks;
    blocks = block;
    qemu_plugin_register_vcpu_tb_exec_cb(translated, count_run, QEMU_PLUGIN_CB_NO_REGS, block);
}

static void watch_for_mark(plugin_id id, unsigned cpu, int64_t system_call, int64_t result) {
    if (system_call != GETPPID) return;
    for (struct block *block = blocks; block; block = block->next) {
        uint64_t instructions = block->runs * block->length;
        if (is_counting && instructions) printf("block %" PRIx64 " %" PRIu64 "\n", block->address, instructions);
        block->runs = 0;
    }
    // The program writes to the same file, and its next line must come after these.
    fflush(stdout);
    is_counting = !is_counting;
}

int qemu_plugin_install(plugin_id id, const void *info, int argc, char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(id, add_block);
    qemu_plugin_register_vcpu_syscall_ret_cb(id, watch_for_mark);
    return 0;
}
