/**
 * Turns files and flags into an {@link org.starmesh.sim.command.input.Experiment}.
 *
 * <p>{@code ScenarioSources} reads the named file (a TOML scenario, a map or an ns-2 movement file) into a
 * mutable {@code ScenarioDraft}, and the flags then override it. Whatever depends on other settings, such as a node's
 * name or the time of a failure, is checked only when the draft is built.
 *
 * <p>A <b>parameter</b> is a setting that may be given several values. Each combination of values is a <b>case</b>,
 * with a scenario of its own. A <b>run</b> is one case in one mode under one seed.
 */
@NullMarked
package org.starmesh.sim.command.input;

import org.jspecify.annotations.NullMarked;
