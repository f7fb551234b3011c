/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Linked into the window under AddressSanitizer only. GLib drops its first table of quarks on
 * purpose when it outgrows it, from a stack too short to suppress. This keeps it reachable. */

#include <stddef.h>

#define TABLE_SIZE (2048 * sizeof (char *))

void __sanitizer_malloc_hook (const volatile void *block, size_t size);

void
__sanitizer_malloc_hook (const volatile void *block, size_t size)
{
  static const volatile void *volatile table;

  if (table == NULL && size == TABLE_SIZE)
    table = block;
}
