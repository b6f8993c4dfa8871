/**
 * Shows that a link works both ways, and that the neighbor's daemon is alive and still holds it.
 *
 * <p>A greeting may carry a <b>question</b>, a random number that the neighbor sends back as the <b>answer</b>. Our end
 * of a link comes up when our own question is answered, so the two ends come up independently. Later questions check a
 * daemon that has fallen silent, and confirm changes in what we advertise, such as the delivery.
 *
 * <p>A request is <b>open</b> from when a question is wanted until any recent attempt is answered. Meanwhile it is
 * repeated with back-off. On a link that is up, 35 s and 12 tries without an answer take the link down.
 *
 * <p>A neighbor is <b>deaf</b> if it gets our unicasts but none of our broadcasts, as behind some access points. It is
 * then sent a unicast copy of whatever matters.
 */
@NullMarked
package org.starmesh.core.link.handshake;

import org.jspecify.annotations.NullMarked;
