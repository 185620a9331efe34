#include "daemon/bench/dut_job.h"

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

struct dq_step dut_job_read_word(const struct bq_chip *chip, const struct bq_word *word)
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

/* A counter's low byte moves from one read to the next. */
static uint8_t read_slack(const struct bq_chip *chip, uint8_t address)
{
    for (size_t i = 0; i < chip->word_count; i++)
        if (bq_chip_register(chip, chip->words[i].low)->address == address)
            return DQ_COUNTER_SLACK;
    return 0;
}

void dut_job_make(const struct command *command, struct dq_job *job)
{
    const struct access_request *access = &command->access;
    const struct bq_chip *chip = access->chip;
    struct dq_step *step = job->steps;

    if (command->type == COMMAND_BREAK) {
        *step++ = (struct dq_step){.operation = DQ_BREAK};
    } else if (command->type == COMMAND_WRITE) {
        *step++ = write_step(chip, access->address, (uint8_t)access->value);
    } else if (command->type == COMMAND_RESET) {
        for (size_t i = 0; i < chip->reset_write_count; i++)
            *step++ = write_step(chip, chip->reset_writes[i].address, chip->reset_writes[i].value);
        /* BATID outlives a reset, so the emulation needs it to start out the same. */
        *step++ = (struct dq_step){.operation = DQ_READ,
                                   .address = bq_chip_register(chip, BQ_BATID)->address};
    } else if (access->word) {
        *step++ = dut_job_read_word(chip, access->word);
    } else {
        *step++ = (struct dq_step){.operation = DQ_READ,
                                   .address = access->address,
                                   .slack = read_slack(chip, access->address)};
    }
    job->step_count = (unsigned)(step - job->steps);
}

int dut_job_explain(const struct command *command, const struct dq_host *host,
                    const struct dq_result *result)
{
    if (result->not_kept)
        error_set_kind(command->error, ERROR_LINK,
                       "the chip did not keep the value: it reads back %02Xh. Check that it is a "
                       "%s, and that it takes this value",
                       result->value, command->access.chip->name);
    else
        dut_job_link_error(host, result, command->error);
    if (command->type == COMMAND_RESET && result->steps_done > 0)
        error_prefix(command->error, "the reset broke off and may have left LMD at 0; repeat it");
    return -1;
}

int dut_job_link_error(const struct dq_host *host, const struct dq_result *result,
                       struct error *error)
{
    dq_host_explain(host, result, error);
    return error_prefix(error, "%s", dq_link_name(result->link));
}

bool dut_job_writes(const struct command *command)
{
    return command->type == COMMAND_WRITE || command->type == COMMAND_RESET;
}

bool dut_job_needs_reply(const struct command *command)
{
    const struct access_request *access = &command->access;

    return dut_job_writes(command) ||
           (command->type == COMMAND_READ &&
            (access->word || is_readable(access->chip, access->address)));
}
