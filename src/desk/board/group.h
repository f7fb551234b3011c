/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib-object.h>

#include "desk/board/pack.h"
#include "mcptt/group-state.h"
#include "mcptt/request.h"

/* A group as the board has it: whether the desk hears it, and whether it is in an emergency. */

typedef enum
{
  TC_HEARING_NOT_WANTED, /* not one of this desk's groups */
  TC_HEARING_DEAF,
  TC_HEARING_LISTENING,
} TcHearing;

typedef struct
{
  char *id;
  char *name; /* its ID if the documents have none */
  McpttGroupState protocol;
  TcHearing hearing;
  char *starter; /* of the emergency */
  gboolean in_call;
  gint64 unconfirmed_since; /* we were deaf from then, and may have missed the state's end */
  McpttOutcome end_outcome; /* of this desk's last attempt to end its emergency or imminent peril */
  char *end_reason;
} TcGroupState;

/* A group on the board. Emits "changed". */
#define TC_TYPE_GROUP (tc_group_get_type ())
G_DECLARE_FINAL_TYPE (TcGroup, tc_group, TC, GROUP, GObject)

TcGroup *tc_group_new (const char *id, const char *name);
const TcGroupState *tc_group_get_state (TcGroup *self);

/* What the events have made of it. */
void tc_group_pack (TcGroup *self, TcPack *pack);

/* For the board alone: change the state that the first returns, then call the second. */
TcGroupState *tc_group_edit (TcGroup *self);
void tc_group_changed (TcGroup *self);
