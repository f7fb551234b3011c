/* SPDX-License-Identifier: GPL-3.0-or-later */

/* libFuzzer's way in. The command line is its own, so the environment names the target. */

#include "targets.h"

int LLVMFuzzerTestOneInput (const guint8 *data, gsize length);

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize length)
{
  static FuzzTarget target;
  g_autoptr (GBytes) input = g_bytes_new (data, length);

  if (target == NULL)
    target = fuzz_target_start (g_getenv ("TOCSIN_FUZZ_TARGET"));

  target (input);
  return 0;
}
