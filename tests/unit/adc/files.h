/* A temporary folder for tests that read real files. It is the working folder until they end. */
#ifndef TESTS_UNIT_ADC_FILES_H
#define TESTS_UNIT_ADC_FILES_H

void files_enter(void);
void files_leave(void);
/* Replaces a file in one step, as a kernel's value changes, and makes the folders on its path. */
void files_put(const char *path, const char *text);

#endif
