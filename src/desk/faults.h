/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/oidc/login.h"
#include "desk/board/board.h"

/* What is wrong with the desk itself, and whether the dispatcher has silenced it. Emits "changed".
 */
#define TC_TYPE_FAULTS (tc_faults_get_type ())
G_DECLARE_FINAL_TYPE (TcFaults, tc_faults, TC, FAULTS, GObject)

/* In the order in which they are shown. */
typedef enum
{
  TC_FAULT_LINK_LOST,
  TC_FAULT_LINK_DEGRADED,
  TC_FAULT_JOURNAL,
  TC_FAULT_OVERLOAD,
  TC_FAULT_SOUND,
  TC_FAULT_SPEAKER, /* for speech, as against the tone */
  TC_FAULT_MICROPHONE,
  TC_FAULT_RECORDING,
  TC_FAULT_DEAF, /* a colleague has heard an alert, and this desk has not */
  TC_FAULT_ROOM,
  TC_FAULT_GROUP_UNHEARD, /* by any desk of the room */
  TC_FAULT_OFF_NETWORK,
  TC_FAULT_FORWARD,
  TC_FAULT_JOURNAL_SET_ASIDE,
  TC_FAULT_SIGN_IN_NEEDED,
  TC_FAULT_SIGN_IN_ENDING, /* only a warning: alerts still arrive */
  TC_N_FAULTS
} TcFault;

/* For the journal and for programs: add to them, never change them. */
extern const char *const tc_fault_names[TC_N_FAULTS];

TcFaults *tc_faults_new (void);

/* @cause is in plain words, and NULL ends the fault. */
void tc_faults_set (TcFaults *self, TcFault fault, const char *cause);

/* Set those that follow from the board, and from the sign-in. */
void tc_faults_follow_board (TcFaults *self, const TcBoardState *board, const TcAccount *account);
void tc_faults_follow_login (TcFaults *self, const TcLoginStatus *login);

/* NULL unless the fault is there. */
const char *tc_faults_get_cause (TcFaults *self, TcFault fault);

/* Whether the fault tone should sound. Each new fault brings it back after tc_faults_silence(). */
gboolean tc_faults_need_tone (TcFaults *self);
void tc_faults_silence (TcFaults *self);
