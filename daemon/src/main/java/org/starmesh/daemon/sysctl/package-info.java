/**
 * The sysctls that relaying needs.
 *
 * <p>{@code SysctlNeeds} lists the values, {@code RelaySysctls} writes and restores them, and {@code SysctlKeeper}
 * decides when to check them. Each change is entered in {@code SysctlJournal} before it is made, so a later run can
 * undo it even if this one is killed. A setting is restored only while it still has the value that we wrote.
 */
@NullMarked
package org.starmesh.daemon.sysctl;

import org.jspecify.annotations.NullMarked;
