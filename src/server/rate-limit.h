/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* TcRateLimit is a set of leaky buckets, one for each key. A bucket fills by one with each event,
 * and drains at a steady rate. Only those that hold something take memory. */
typedef struct _TcRateLimit TcRateLimit;

TcRateLimit *tc_rate_limit_new (double per_second);
void tc_rate_limit_free (TcRateLimit *self);

void tc_rate_limit_count (TcRateLimit *self, const char *key);

/* The seconds until one more event fits into a bucket that holds @burst, or 0 if it fits now. */
guint tc_rate_limit_get_wait (TcRateLimit *self, const char *key, double burst);
