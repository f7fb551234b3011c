/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* Private to the board's files: its state, and the parts of its fold. */

struct _TcBoard
{
  GObject parent_instance;

  const TcAccount *account;
  TcBoardState state;
  gboolean running;
  gint64 last_seq;
  gint64 last_event_time;

  GListStore *incidents;
  GHashTable *incidents_by_id;
  GHashTable *active_by_key;
  GQueue just_ended; /* keys: a receipt and a notification report one end twice */

  GListStore *groups;
  GHashTable *groups_by_key;
  GListStore *activity;
};

TcGroup *tc_board_ensure_group (TcBoard *self, const char *id);

/* Puts an incident on the board, under the names of today's documents. */
void tc_board_admit (TcBoard *self, TcIncident *incident);

/* The part of the fold that is about incidents. Each leaves a reference in change->incident. */
void tc_board_open_incident (TcBoard *self, TcChange *change);
void tc_board_apply_alert (TcBoard *self, TcChange *change);
void tc_board_apply_contact (TcBoard *self, TcChange *change);
void tc_board_apply_remark (TcBoard *self, TcChange *change);
void tc_board_apply_alert_ended (TcBoard *self, TcChange *change);
void tc_board_apply_dispatcher_action (TcBoard *self, TcChange *change);

/* The next end of this alert is news, though the alert is not on the board. */
void tc_board_expect_end (TcBoard *self, const char *group, const char *user);
