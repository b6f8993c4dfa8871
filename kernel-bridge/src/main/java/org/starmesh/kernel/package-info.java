/** Linux system calls and netlink. Unless it says otherwise, an object here belongs to one thread at a time. */
@NullMarked
package org.starmesh.kernel;

import org.jspecify.annotations.NullMarked;
