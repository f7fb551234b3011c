/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to desk.c, which starts and stops a desk, and the files of its actions. */

#include "base/data-dir.h"
#include "desk/board/checkpoint.h"
#include "desk/desk.h"
#include "desk/escalation.h"
#include "desk/geocoder.h"
#include "desk/idle-detector.h"
#include "desk/position-tracker.h"
#include "desk/recorder.h"
#include "desk/reminders.h"
#include "desk/units/unit-locator.h"
#include "desk/voice/voice.h"

typedef enum
{
  TC_DESK_NEW,
  TC_DESK_RUNNING,
  TC_DESK_STOPPING,
  TC_DESK_STOPPED
} TcDeskPhase;

struct _TcDesk
{
  GObject parent_instance;

  TcConfig *config;
  TcDataDir *data_dir;
  TcBoard *board;
  TcJournal *journal;
  TcCheckpoints *checkpoints;
  gboolean needs_scan; /* the start has not read the whole journal */
  GCancellable *scan;
  TcIdleDetector *idle_detector;
  TcRecorder *recorder;
  TcFaults *faults;
  TcEscalation *escalation;
  TcReminders *reminders;
  TcRoster *roster;
  TcUnitLocator *unit_locator;
  TcPositionTracker *tracker;
  TcGeocoder *geocoder;
  TcClient *client;
  TcRoom *room;
  TcForwarding *forwarding;
  TcVoice *voice;
  TcDeskPhase phase;
  char *journal_problem;
  GPtrArray *unwritten;
  gboolean is_apart; /* it has numbered its events without reading the journal */
  char *dispatcher;  /* ahead of the board's, which waits for the journal */
};

/* What the desk does by itself: a TcEscalationFunc, a TcReminderFunc and a TcPositionTrackerFunc.
 */
void tc_desk_escalate (TcIncident *incident, gpointer desk);
void tc_desk_remind (TcIncident *incident, gpointer desk);
void tc_desk_locate_again (TcIncident *incident, gpointer data);

/* The client must be there. */
TcVoice *tc_desk_create_voice (TcDesk *self);

/* Records what the dispatcher does. Returns whether the desk is there to do it. */
gboolean tc_desk_record_action (TcDesk *self, TcEvent event);

/* Records the request @taken, and sends it. @cancellation may be NULL. */
void tc_desk_submit (TcDesk *self, McpttRequest *taken, const TcCancellation *cancellation);
