/**
 * The command {@code starmesh sim}. It reads an experiment with {@code input}, runs it on every core, and writes the
 * results with {@code report}. All input is checked before the first run starts.
 */
@NullMarked
package org.starmesh.sim.command;

import org.jspecify.annotations.NullMarked;
