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
  TcBoardRules rules;
  gint64 last_seq;
  gint64 last_event_time;
  gint64 first_listened;
  guint names_revision; /* of the account's documents */

  GListStore *incidents;
  GHashTable *incidents_by_id;
  GHashTable *active_by_key;
  GHashTable *counts;    /* a group's key → the number of its active incidents */
  GHashTable *in_calls;  /* the active incidents whose call ends with their group's state */
  GQueue just_ended;     /* keys: a receipt and a notification report one end twice */
  GQueue closed_presses; /* keys with the alert's ID, of those that the room has closed */

  GListStore *groups;
  GHashTable *groups_by_key;
  GListStore *activity;
};

TcGroup *tc_board_ensure_group (TcBoard *self, const char *id);

/* Puts an incident on the board. */
void tc_board_admit (TcBoard *self, TcIncident *incident);

/* The part of the fold that is about incidents. Each leaves a reference in change->incident. */
void tc_board_open_incident (TcBoard *self, TcChange *change);
void tc_board_apply_alert (TcBoard *self, TcChange *change);
void tc_board_apply_street (TcBoard *self, TcChange *change);
void tc_board_apply_contact (TcBoard *self, TcChange *change);
void tc_board_apply_withdrawal (TcBoard *self, TcChange *change);
void tc_board_apply_alert_ended (TcBoard *self, TcChange *change);

/* The part of the fold that is about what dispatchers do with incidents, or fail to. */
void tc_board_apply_action (TcBoard *self, TcChange *change);

/* The part of the fold that is about the room. The first is for every event, and the last for the
 * ends that colleagues have heard. */
void tc_board_follow_room (TcBoard *self, const TcEvent *event);
void tc_board_apply_room (TcBoard *self, const TcEvent *event);
void tc_board_apply_colleagues_end (TcBoard *self, TcChange *change);

/* A cancel counts as an acknowledgement of the presses before it, once it has taken effect. */
void tc_board_note_cancel (TcIncident *incident, const TcEvent *request, const char *by);
void tc_board_acknowledge_by_cancel (TcBoard *self, TcIncident *incident);

/* A dispatcher has done something about it. */
void tc_board_touch (TcBoard *self, TcIncident *incident, const TcEvent *event);

/* Whatever changes an incident's place in the list, or its part in the counts, goes between these
 * two. The second leaves it off the board if it is over, acknowledged and waits for nothing. */
void tc_board_unlist (TcBoard *self, TcIncident *incident);
void tc_board_list (TcBoard *self, TcIncident *incident);

/* A @time of 0 has it ring. */
void tc_board_set_acknowledged (TcBoard *self, TcIncident *incident, gint64 time,
                                const char *dispatcher);

/* Has an acknowledged incident ring again. */
void tc_board_ring_again (TcBoard *self, TcIncident *incident, const TcEvent *event);
void tc_board_end_incident (TcBoard *self, TcIncident *incident, TcIncidentStage stage,
                            TcChange *change);
void tc_board_take_position (TcIncident *incident, const TcEvent *event);

/* The part of the fold that is about groups' states, and the users who are in those calls. */
void tc_board_apply_group_state (TcBoard *self, TcChange *change);

/* Gives today's names to the incidents that have none on record. */
void tc_board_rename_incidents (TcBoard *self);

/* The next end of this alert is news, though the alert is not on the board. */
void tc_board_expect_end (TcBoard *self, const char *group, const char *user);
