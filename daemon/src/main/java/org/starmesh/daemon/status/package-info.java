/** Immutable pictures of the daemon, which any thread may read. */
@NullMarked
package org.starmesh.daemon.status;

import org.jspecify.annotations.NullMarked;
