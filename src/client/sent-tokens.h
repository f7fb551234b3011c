/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The access tokens that this process has sent lately. A server may quote one in its refusal, even
 * after the next has come. For the main thread only. */

#define TC_REMOVED "[removed]"

/* @token may be NULL. */
void tc_sent_tokens_add (const char *token);

/* A copy of @text that has none of them. */
char *tc_sent_tokens_hide (const char *text);
