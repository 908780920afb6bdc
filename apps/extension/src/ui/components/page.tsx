import { ArrowLeft } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link } from 'react-router-dom';

interface PageProps {
  title: string;
  /** The route of the screen above this one. */
  back?: string;
  /** Goes at the right of the title. */
  tools?: ReactNode;
  children?: ReactNode;
}

/** A screen inside the shell. */
export function Page({ title, back, tools, children }: PageProps): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    window.scrollTo(0, 0);
    // The link that led here is gone, so keyboard navigation would restart from the top. A field that took the focus
    // keeps it.
    if (!document.activeElement?.closest('main')) heading.current?.focus();
  }, []);
  return (
    <>
      <div className="row">
        {back && (
          <Link className="icon-button" to={back} aria-label="Go back">
            <ArrowLeft />
          </Link>
        )}
        <h1 ref={heading} className="grow whole" tabIndex={-1}>
          {title}
        </h1>
        {tools}
      </div>
      {children}
    </>
  );
}
