/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "desk/journal/event.h"

/* The sentences for events about calls and speech. NULL if @event is not worth one. */
char *tc_call_text_describe (const TcEvent *event, const TcAccount *account);
