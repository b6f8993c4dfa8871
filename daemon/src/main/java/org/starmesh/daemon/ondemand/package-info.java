/** The way of data packets through the daemon, in the modes that find routes on demand. */
@NullMarked
package org.starmesh.daemon.ondemand;

import org.jspecify.annotations.NullMarked;
