/** Where the parts of a router put what they want done, until the next poll hands it to the host. */
@NullMarked
package org.starmesh.core.output;

import org.jspecify.annotations.NullMarked;
