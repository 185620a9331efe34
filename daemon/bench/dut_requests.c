/* A user's request as a job for the DQ host, and what follows from its result. */
#include "daemon/bench/internal.h"

/* NAC may count on past a carry before a write to NACH is read back. */
#define NACH_SLACK 1

static struct dq_step write_step(const struct bq_chip *chip, uint8_t address, uint8_t value)
{
    const struct bq_register *reg = bq_chip_register_at(chip, address);

    return (struct dq_step){.operation = reg->readable ? DQ_WRITE_CHECKED : DQ_WRITE,
                            .address = address,
                            .value = value,
                            .slack = reg->id == BQ_NACH ? NACH_SLACK : 0};
}

struct dq_step read_word_step(const struct bq_chip *chip, const struct bq_word *word)
{
    return (struct dq_step){.operation = DQ_READ_WORD,
                            .address = bq_chip_register(chip, word->high)->address,
                            .low_address = bq_chip_register(chip, word->low)->address};
}

static bool is_readable(const struct bq_chip *chip, uint8_t address)
{
    const struct bq_register *reg = bq_chip_register_at(chip, address);

    return reg && reg->readable;
}

static uint8_t batid_address(const struct bq_chip *chip)
{
    return bq_chip_register(chip, BQ_BATID)->address;
}

void request_to_job(const struct bench *bench, const struct command *command, struct dq_job *job)
{
    const struct bq_chip *chip = bench->now.gauge.chip;
    const struct access_request *access = &command->access;
    struct dq_step *step = job->steps;

    if (command->type == COMMAND_BREAK) {
        *step++ = (struct dq_step){.operation = DQ_BREAK};
    } else if (command->type == COMMAND_WRITE) {
        *step++ = write_step(chip, access->address, (uint8_t)access->value);
    } else if (command->type == COMMAND_RESET) {
        for (size_t i = 0; i < chip->reset_write_count; i++)
            *step++ = write_step(chip, chip->reset_writes[i].address, chip->reset_writes[i].value);
        /* BATID outlives a reset, so the emulation needs it to start out the same. */
        *step++ = (struct dq_step){.operation = DQ_READ, .address = batid_address(chip)};
    } else if (access->word) {
        *step++ = read_word_step(chip, access->word);
    } else {
        *step++ = (struct dq_step){.operation = DQ_READ, .address = access->address};
    }
    job->step_count = (unsigned)(step - job->steps);
}

static int explain_failure(const struct command *command, const struct dq_result *result)
{
    if (result->not_kept)
        error_set_kind(command->error, ERROR_LINK,
                       "the chip did not keep the value: it reads back %02Xh. Check that it is a "
                       "%s, and that it takes this value",
                       result->value, command->access.chip->name);
    else
        dut_link_error(result->link, command->error);
    if (command->type == COMMAND_RESET && result->steps_done > 0)
        error_prefix(command->error, "the reset broke off and may have left LMD at 0; repeat it");
    return -1;
}

static void conclude_write(struct bench *bench, struct access_request *access, uint8_t read_back)
{
    const struct bq_register *reg = bq_chip_register_at(access->chip, access->address);

    bench_event(bench, "write", "Wrote %02Xh to the chip's %s.", access->value, reg->name);
    if (access->target & TARGET_EMU)
        emu_write(bench, access->address, (uint8_t)access->value);
    if (reg->readable)
        access->value = bench->now.dut.device.registers.value[reg->id] = read_back;
}

static void conclude_reset(struct bench *bench, const struct access_request *access, uint8_t batid)
{
    bench->now.dut.device.valid = false;
    bench_event(bench, "write", "Sent the chip its reset sequence.");
    if (access->target & TARGET_EMU) {
        emu_reset(bench);
        emu_write(bench, batid_address(access->chip), batid);
        emu_restart_compare(bench, COMPARE_TOGETHER);
    }
}

int request_conclude(struct bench *bench, struct command *command, const struct dq_result *result)
{
    const bool failed = result->link != DQ_LINK_OK || result->not_kept;
    const bool writes = command->type == COMMAND_WRITE || command->type == COMMAND_RESET;
    /* A chip may stay silent after a break, or at an address that it lacks, and yet be there. */
    const bool needs_reply =
        writes ||
        (command->type == COMMAND_READ &&
         (command->access.word || is_readable(command->access.chip, command->access.address)));

    if (needs_reply || result->link == DQ_LINK_STUCK_LOW)
        dut_note_link(bench, result->link);
    if (writes) {
        bench->dut.rate = (struct nac_rate){0};
        bench->state_changed |= bench->now.dut.simulated;
        dut_restart_pass(bench);
    }
    if (failed)
        return explain_failure(command, result);
    if (command->type == COMMAND_WRITE)
        conclude_write(bench, &command->access, (uint8_t)result->value);
    else if (command->type == COMMAND_RESET)
        conclude_reset(bench, &command->access, (uint8_t)result->value);
    else if (command->type == COMMAND_READ)
        command->access.value = result->value;
    return 0;
}
