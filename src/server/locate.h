/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/delivery.h"

/* The location service passes one user's request for another's position on, and the report back
 * (13.2.3.2). */

/* Answers @message, which has a Request with that ID. */
void tc_locate_handle_request (TcDelivery *delivery, TcUser *asker, TcSipMessage *message,
                               const char *request_id);

/* @xml is a location part from @target, which may be such an answer. */
void tc_locate_handle_report (TcDelivery *delivery, TcUser *target, GBytes *xml);
