/** What the modes that find routes on demand share: the queue of waiting packets, floods, and the expiry of routes. */
@NullMarked
package org.starmesh.core.demand;

import org.jspecify.annotations.NullMarked;
