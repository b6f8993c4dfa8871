/** Lists and deletes the flows that the kernel's connection tracking remembers. */
@NullMarked
package org.starmesh.kernel.conntrack;

import org.jspecify.annotations.NullMarked;
