/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* Wherever Live is out of sight, says what rings or is wrong there. Hidden while nothing does. */
#define TC_TYPE_ATTENTION_BAR (tc_attention_bar_get_type ())
G_DECLARE_FINAL_TYPE (TcAttentionBar, tc_attention_bar, TC, ATTENTION_BAR, GtkBox)

void tc_attention_bar_set_desk (TcAttentionBar *self, TcDesk *desk);
