/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/summary.h"

/* A summary as one line of JSON. docs/history.md gives the members. */
char *tc_summary_to_json (const TcSummary *self);
