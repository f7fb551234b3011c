/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/random.h"

#include <sys/random.h>

void
tc_sip_random_token (char *token, gsize size)
{
  g_return_if_fail (size > 0 && size <= 256);

  if (getrandom (token, size, 0) != (gssize) size)
    g_error ("The kernel gives no random numbers");

  for (gsize i = 0; i < size; i++)
    token[i] = "0123456789abcdef"[token[i] & 0xf];
  token[size - 1] = '\0';
}
