/* SPDX-License-Identifier: GPL-3.0-or-later */

/* replay TARGET FILE...: gives each file to a target, whole and cut short, without libFuzzer. */

#include "base/text.h"
#include "targets.h"

#define CUTS 64

int
main (int argc, char **argv)
{
  FuzzTarget target = fuzz_target_start (argv[1]);

  for (int i = 2; i < argc; i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (GBytes) whole = tc_file_read (argv[i], &error);

      g_assert_no_error (error);
      for (gsize cut = 0; cut <= CUTS; cut++)
        {
          /* A copy, so that ASan sees a read past its end. */
          g_autoptr (GBytes) input =
              g_bytes_new (g_bytes_get_data (whole, NULL), g_bytes_get_size (whole) * cut / CUTS);

          target (input);
        }
      g_print ("%s\n", argv[i]);
    }

  return 0;
}
