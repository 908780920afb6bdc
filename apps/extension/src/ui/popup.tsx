// The window in which the user answers one request from a site.
import { writeNumbersFor } from '@gloam/protocol';
import { createRoot } from 'react-dom/client';
import { HashRouter, Route, Routes } from 'react-router-dom';
import { keepLog } from '../event-log.ts';
import { Approval } from './approval/approval.tsx';
import './style.css';

keepLog();
writeNumbersFor(navigator.language);
createRoot(document.getElementById('root')!).render(
  <HashRouter>
    <Routes>
      <Route path="/approval/:id" element={<Approval />} />
    </Routes>
  </HashRouter>,
);
