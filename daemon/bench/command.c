#include "daemon/bench/command.h"

void command_list_push(struct command_list *list, struct command *command)
{
    command->next = NULL;
    if (list->last)
        list->last->next = command;
    else
        list->first = command;
    list->last = command;
    list->count++;
}

struct command *command_list_pop(struct command_list *list)
{
    struct command *command = list->first;

    if (!command)
        return NULL;
    list->first = command->next;
    if (!list->first)
        list->last = NULL;
    list->count--;
    return command;
}
