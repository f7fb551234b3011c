/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk-calls.h"

/* One call: who is talking, Hold to Talk, Replay, and making or ending it. It hides on a desk
 * without audio. */
#define TC_TYPE_TALK_BAR (tc_talk_bar_get_type ())
G_DECLARE_FINAL_TYPE (TcTalkBar, tc_talk_bar, TC, TALK_BAR, GtkBox)

void tc_talk_bar_set_desk (TcTalkBar *self, TcDesk *desk);

/* It is for the private call with @user while there is one, and otherwise for @group's. Either may
 * be NULL. */
void tc_talk_bar_set_parties (TcTalkBar *self, const char *group, const char *user);

/* The one that it is for just now, or NULL. */
const char *tc_talk_bar_get_party (TcTalkBar *self);

/* "Unit 7 is talking". NULL if @party has no call. */
char *tc_talk_describe (TcDesk *desk, const char *party);
