/** The sim command: reads scenarios, runs them on every core, and writes tables, JSON and the report. */
@NullMarked
package org.starmesh.sim.command;

import org.jspecify.annotations.NullMarked;
