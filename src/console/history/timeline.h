/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"
#include "record/archive.h"

/* A record's events, each with the message or the recording behind it one step away. */
#define TC_TYPE_TIMELINE (tc_timeline_get_type ())
G_DECLARE_FINAL_TYPE (TcTimeline, tc_timeline, TC, TIMELINE, GtkBox)

/* Adds the entries of @record that it does not show yet. */
void tc_timeline_catch_up (TcTimeline *self, TcRecord *record, TcDesk *desk);

/* Goes back from a message to the events. FALSE if it was there already. */
gboolean tc_timeline_go_back (TcTimeline *self);
