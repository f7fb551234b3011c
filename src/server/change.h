/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/json.h"
#include "mcptt/control.h"
#include "sip/message.h"

/* A TcChange is one thing that happened on a group: a user's alert was raised or ended, or the
 * group's own state changed. It is kept once, however many devices are to hear of it. Times are on
 * the clock of tc_clock_now(). */
typedef struct _TcChange TcChange;

/* The origin of a change that each of its user's devices may have made. */
#define TC_CHANGE_ANY_DEVICE "*"

struct _TcChange
{
  guint64 seq;                /* its place among all the changes of this server */
  McpttIndicators indicators; /* the alert's, or else the other two */
  char *by;                   /* NULL if it is the server's own doing */
  char *origin;               /* the key of the device of @by that knows already, or NULL */
  gint64 time;                /* of the press or the cancellation */
  gint64 arrival_time;
  gint64 emergency_time; /* when the emergency began that this change starts or joins */

  /* Of an alert. Each may be NULL. */
  char *originated_by;
  char *alert_id;
  GPtrArray *earlier_ids; /* of the last few presses that this one repeats */
  char *org;
  char *alias;
  char *priority;
  GBytes *location;
  gboolean has_earlier_location; /* this press brought none, and @location is the last known */

  /* The rest is not kept on disk. */
  TcChange *companion; /* the change of the group's state that came in the same request */
  gboolean stands;     /* it has started something that has been neither ended nor repeated */
  gboolean is_held;    /* it is an end that is not on disk yet, so nobody may be told */
  gboolean is_removed; /* from its log */
};

/* What a request brings beside its mcptt-info part. */
typedef struct
{
  const char *alert_id; /* may be NULL, as may the next two */
  GBytes *location;
  const char *origin;
  gint64 time; /* of the press or the cancellation, or 0 for now */
} TcChangeDetails;

/* Fills in the ID and the time from our own headers, where @request has them and they are valid. */
void tc_change_details_read_headers (TcChangeDetails *self, TcSipMessage *request);

/* Each takes its indicators from @info, and returns NULL if that has none for it. */
TcChange *tc_change_new_for_alert (const McpttInfo *info, const TcChangeDetails *details);
TcChange *tc_change_new_for_group (const McpttInfo *info, const TcChangeDetails *details);

TcChange *tc_change_ref (TcChange *self);
void tc_change_unref (TcChange *self);

/* Whose alert it is, or NULL for a change of the group's state. */
const char *tc_change_get_user (const TcChange *self);
gboolean tc_change_is_start (const TcChange *self);

/* Whether it raises the press @alert_id, or repeats it. */
gboolean tc_change_has_press (const TcChange *self, const char *alert_id);

/* Takes over what is still of use from the press before it. */
void tc_change_repeat (TcChange *self, const TcChange *earlier);

void tc_change_write (const TcChange *self, JsonObject *record);

/* NULL if @record describes no change. */
TcChange *tc_change_read (JsonObject *record);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcChange, tc_change_unref)
