/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/reason.h"

#include <stddef.h>

/* These names are the journal's format: add to them, never change them. */
const char *const tc_reason_names[] = {
  [TC_REASON_NONE] = "none",
  [TC_REASON_SIGNING_ON] = "signing-on",
  [TC_REASON_SIGN_ON_SLOW] = "sign-on-slow",
  [TC_REASON_LISTENING] = "listening",
  [TC_REASON_NO_CONNECTION] = "no-connection",
  [TC_REASON_NOT_REGISTERED] = "not-registered",
  [TC_REASON_NOT_AUTHORISED] = "not-authorised",
  [TC_REASON_SIGN_IN_NEEDED] = "sign-in-needed",
  [TC_REASON_SIGN_IN_EXPIRED] = "sign-in-expired",
  [TC_REASON_NO_PROFILE] = "no-profile",
  [TC_REASON_NO_GROUPS] = "no-groups",
  [TC_REASON_NOT_AFFILIATED] = "not-affiliated",
  [TC_REASON_LEFT_AREA] = "left-area",
  [TC_REASON_NO_MULTICAST] = "no-multicast",
  [TC_REASON_RIGHTS_CHANGED] = "rights-changed",
  [TC_REASON_SIGN_IN_ENDING] = "sign-in-ending",
  [TC_REASON_SIGNED_IN] = "signed-in",
  [TC_REASON_DOCUMENTS_STALE] = "documents-stale",
  [TC_REASON_DOCUMENTS_CURRENT] = "documents-current",
  [TC_REASON_BOARD_FULL] = "board-full",
  [TC_REASON_ARRIVING_TOO_FAST] = "arriving-too-fast",
  [TC_REASON_JOURNAL_DAMAGED] = "journal-damaged",
  NULL,
};
