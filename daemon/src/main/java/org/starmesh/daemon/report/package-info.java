/**
 * Turns the daemon's status into what clients read. A {@link StatusReport} says what is shown, and a {@link Format} how.
 * The names in the JSON are a stable interface; the text is for people and may change.
 */
@NullMarked
package org.starmesh.daemon.report;

import org.jspecify.annotations.NullMarked;
