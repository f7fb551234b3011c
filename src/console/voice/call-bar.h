/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/voice/talk-bar.h"

/* A bar for a call that is not the selected incident's: a private one, or one on a group that the
 * dispatcher has picked. It also decides which call the talk key is for. */
#define TC_TYPE_CALL_BAR (tc_call_bar_get_type ())
G_DECLARE_FINAL_TYPE (TcCallBar, tc_call_bar, TC, CALL_BAR, GtkBox)

/* @panel_bar is the selected incident's. */
void tc_call_bar_set_desk (TcCallBar *self, TcDesk *desk, TcTalkBar *panel_bar);

/* Shows @party's call until it is put away, and starts it if there is none. */
void tc_call_bar_call (TcCallBar *self, const char *party);

/* Call when another incident has been selected. */
void tc_call_bar_follow_panel (TcCallBar *self);

/* For the keys. They act on the selected incident's call, unless the dispatcher has since picked
 * one here. */
void tc_call_bar_set_talking (TcCallBar *self, gboolean is_talking);
void tc_call_bar_replay (TcCallBar *self);
