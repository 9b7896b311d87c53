/*
 * Preloaded into conf, so that each $(shell) command of an architecture runs once and not once per
 * configuration. The commands are nine tenths of conf's time. REMEMBERED_PROBES names a folder.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void spare_the_commands(void)
{
	unsetenv("LD_PRELOAD");
}

FILE *popen(const char *command, const char *mode)
{
	FILE *(*start)(const char *, const char *) = dlsym(RTLD_NEXT, "popen");
	int (*finish)(FILE *) = dlsym(RTLD_NEXT, "pclose");
	uint64_t digest = 14695981039346656037u;
	char path[4096];
	FILE *answer, *running;
	int byte;

	for (const char *next = command; *next; next++)
		digest = (digest ^ (unsigned char)*next) * 1099511628211u;
	snprintf(path, sizeof(path), "%s/%jx", getenv("REMEMBERED_PROBES"), (uintmax_t)digest);
	if ((answer = fopen(path, "r")))
		return answer;
	if (!(answer = fopen(path, "w+")) || !(running = start(command, mode)))
		return NULL;
	while ((byte = getc(running)) != EOF)
		putc(byte, answer);
	finish(running);
	rewind(answer);
	return answer;
}

int pclose(FILE *answer)
{
	return fclose(answer);
}
