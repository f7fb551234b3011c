/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Why the link, the account or the desk is as it is. Code goes by these. The sentence that comes
 * with one adds the details, is translated, and is only for people to read. */
typedef enum
{
  TC_REASON_NONE, /* also in what an earlier release has journalled */

  TC_REASON_SIGNING_ON,
  TC_REASON_SIGN_ON_SLOW,
  TC_REASON_LISTENING,
  TC_REASON_NO_CONNECTION,
  TC_REASON_NOT_REGISTERED,
  TC_REASON_NOT_AUTHORISED,
  TC_REASON_SIGN_IN_NEEDED,
  TC_REASON_SIGN_IN_EXPIRED,
  TC_REASON_NO_PROFILE,
  TC_REASON_NO_GROUPS,
  TC_REASON_NOT_AFFILIATED,
  TC_REASON_LEFT_AREA,
  TC_REASON_NO_MULTICAST,

  TC_REASON_RIGHTS_CHANGED,
  TC_REASON_SIGN_IN_ENDING,
  TC_REASON_SIGNED_IN,
  TC_REASON_DOCUMENTS_STALE,
  TC_REASON_DOCUMENTS_CURRENT,

  TC_REASON_BOARD_FULL,
  TC_REASON_ARRIVING_TOO_FAST,
  TC_REASON_JOURNAL_DAMAGED,
} TcReason;

/* As in the journal and in JSON; NULL-terminated. */
extern const char *const tc_reason_names[];
