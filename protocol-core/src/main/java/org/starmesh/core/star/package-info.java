/** Source-tree adaptive routing, with LORA or ORA. See docs/protocols/star.md. */
@NullMarked
package org.starmesh.core.star;

import org.jspecify.annotations.NullMarked;
