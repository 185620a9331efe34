/* The slave's reply, and what it does when it runs late. */
#ifndef HAL_DQ_ANSWER_H
#define HAL_DQ_ANSWER_H

#include "gauge/dq_frame.h"
#include "hal/dq/line.h"

#define DQ_SHORTEST_BREAK_US 2900 /* that any known host sends */

enum dq_answer_end { DQ_ANSWER_SENT, DQ_ANSWER_LATE, DQ_ANSWER_INTERRUPTED };

/*
 * Sends the value in `frame`, and notes there how it went. `fall_us` is the command's last falling
 * edge, and follows the wire's latest, whoever made it.
 */
enum dq_answer_end dq_answer_send(struct dq_port *port, int32_t delay_us, struct dq_frame *frame,
                                  int64_t *fall_us);

#endif
