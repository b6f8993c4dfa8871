/**
 * Immutable copies of the daemon's state. The routing loop makes them, and any thread may then read them, so no reader
 * ever shares a lock or a mutable object with the loop. {@link Snapshot} feeds the reports, the metrics and the map;
 * {@link KernelStatus} feeds {@code doctor}.
 */
@NullMarked
package org.starmesh.daemon.status;

import org.jspecify.annotations.NullMarked;
