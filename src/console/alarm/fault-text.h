/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* The desk's faults in words. Each text is empty if there is nothing to say. */

/* One a line. */
char *tc_fault_text_describe_all (TcDesk *desk);

/* The same in two parts, for where the sign-in has a bar of its own. */
char *tc_fault_text_describe_sign_in (TcDesk *desk);
char *tc_fault_text_describe_others (TcDesk *desk);
