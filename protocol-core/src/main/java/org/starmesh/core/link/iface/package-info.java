/**
 * What the links on one interface share: the channel, and the hellos.
 *
 * <p>The hello interval starts at 0.25 s and grows while nothing changes, up to the operator's limit. It is held
 * shorter while there is no neighbor, a new lossy link is being measured, a link is busy or the nodes are moving. Each
 * hello promises when the next will come. That promise is kept even if the budget is spent, because the neighbors time
 * their suspicions by it.
 *
 * <p>The channel is <b>loaded</b> while a bulk transfer or a broadcast storm is near, and <b>congested</b> if hellos
 * are being lost as well. It is <b>crowded</b> when four or more peers are heard. Under congestion and in a crowd, link
 * sensing sends less.
 *
 * <p>The links themselves are built on this package, which sees them only as
 * {@link org.starmesh.core.link.iface.LinkView}s.
 */
@NullMarked
package org.starmesh.core.link.iface;

import org.jspecify.annotations.NullMarked;
